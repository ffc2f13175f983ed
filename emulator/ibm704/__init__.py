"""The IBM 704 (1955): 36 bits, a 12 microsecond cycle, and a processor that moves every word itself."""
