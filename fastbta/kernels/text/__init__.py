"""Kernels that cut up text."""
