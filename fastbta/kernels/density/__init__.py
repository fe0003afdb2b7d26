"""Kernels of the Parzen density. docs/density.md explains how they fit together."""
