"""Kernels over points: projection, trees, overlap and linkage."""
