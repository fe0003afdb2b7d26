"""Kernels of steps 2-5, and the one that takes a batch of small networks through them."""
