"""Panofsky 1949: cubics for wind and height."""
