"""Cressman 1957: the JNWP analyses."""
