"""Hayden 1968 in NumPy."""
