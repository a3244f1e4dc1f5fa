"""What turns kernels into machine code with numba."""
