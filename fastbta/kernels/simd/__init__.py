"""Vector types and machine operations that Numba lacks."""
