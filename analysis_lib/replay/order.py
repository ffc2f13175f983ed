"""What the user asked to have run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from analysis_lib.observations.inputs import Inputs
from emulator.spec import TimeTable


@dataclass(frozen=True)
class Order:
    """An order is small, so it can be sent to another process."""

    program: str
    inputs: Inputs = field(default_factory=Inputs)
    options: Mapping[str, Any] = field(default_factory=dict)
    machine: str | None = None
    core_words: int | None = None
    times: TimeTable = field(default_factory=dict)
    machine_options: Mapping[str, str] = field(default_factory=dict)
