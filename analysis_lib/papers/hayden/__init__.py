"""Hayden (1968): the NMC analysis A1 and its repair A2, on the octagon."""
