"""Compiling and its cache, threads, executors, progress, and the cost constants."""
