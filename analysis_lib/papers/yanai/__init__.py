"""Yanai 1964: successive corrections in the tropics."""
