"""Dates and times as people write them."""

import numpy as np

MONTHS = ("January February March April May June July August September October November December").split()


def in_words(time: np.datetime64 | None) -> str:
    """Such as 12Z 8 December 2008."""
    if time is None:
        return "date not given"
    moment = time.astype("datetime64[m]").item()
    minutes = f"{moment.minute:02}" if moment.minute else ""
    return f"{moment.hour:02}{minutes}Z {moment.day} {MONTHS[moment.month - 1]} {moment.year}"


def option_time(text: str, option: str) -> np.datetime64:
    return np.datetime64(text.rstrip("Zz"), "m")
