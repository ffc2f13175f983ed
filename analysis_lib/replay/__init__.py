"""The one path: source and data, a tape, the machine, an output tape, a cross-check. It knows no paper."""
