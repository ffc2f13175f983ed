"""Terminal tables, maps and result files."""
