"""The error that stands for bad input."""


class InputError(ValueError):
    """The user's files or options cannot be used. The message names the file, the line and the cause."""
