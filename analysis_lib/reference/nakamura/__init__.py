"""Nakamura 1968 in NumPy."""
