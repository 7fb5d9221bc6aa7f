"""Plain NumPy twins of the compiled kernels, with the same names and arguments.

tests/test_twins.py holds each kernel to its twin, on the arguments of real runs.
"""
