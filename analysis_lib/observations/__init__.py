"""Reports, first guesses, grids and the embedded cases."""
