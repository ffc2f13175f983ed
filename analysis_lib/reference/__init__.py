"""The methods in NumPy, written from the papers. Nothing here knows of the emulator."""
