"""Panofsky 1949 in NumPy."""
