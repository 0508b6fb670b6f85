"""A plant's rules in SimPy, written to be read. Start at `machine.py`. The kernels follow the same paths."""
