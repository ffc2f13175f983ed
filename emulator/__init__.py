"""The computers and their assembler. Nothing here knows any meteorology."""
