"""Nakamura 1968: polynomials over North America."""
