"""Cressman 1957 in NumPy."""
