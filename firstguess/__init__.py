"""firstguess."""
