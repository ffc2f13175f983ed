"""Tapes, cards and the character code: the media that all three machines share."""
