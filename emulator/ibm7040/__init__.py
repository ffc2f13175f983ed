"""The IBM 7040 (1963): the 704's word, an 8 microsecond cycle, a floating trap and a data channel."""
