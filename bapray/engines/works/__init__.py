"""The Python side of the kernels for plants: their arrays, their event loop, and their recursion."""
