"""A module a paper: write the input tape, run the program, read its output, cross-check it."""
