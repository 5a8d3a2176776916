"""Compiling kernels and running tasks: Numba, threads and processes."""
