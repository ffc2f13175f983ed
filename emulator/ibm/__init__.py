"""What the IBM 704 and 7040 have in common: word formats, instruction layout and most arithmetic."""
