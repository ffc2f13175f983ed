"""Yanai 1964 in NumPy."""
