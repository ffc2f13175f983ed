"""The CDC 3600 (1963): 48 bits in ones' complement, and two instructions to a word. Much of it is recalled."""
