"""What a program asks of the readers, and what they have to tell the user."""

from dataclasses import dataclass, field

import numpy as np

from analysis_lib.observations.options import Inputs


@dataclass(frozen=True)
class Request:
    inputs: Inputs
    quantities: frozenset[str]  # besides station, kind, time and position; others need no unit
    time: np.datetime64 | None = None
    window_h: float = 0
    level_hpa: float | None = None  # a reader may pass over the other levels
    notices: list[str] = field(default_factory=list)

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)
