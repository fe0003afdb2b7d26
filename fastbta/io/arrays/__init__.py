"""The named arrays of NumPy and MATLAB files, as networks."""
