"""Fetch the soundings and the guess of a date, as a case folder. Nothing else here uses the network."""
