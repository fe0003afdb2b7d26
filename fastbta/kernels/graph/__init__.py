"""Kernels over the CSR arrays of a graph."""
