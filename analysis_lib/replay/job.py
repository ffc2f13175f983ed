"""What a paper's replay module provides. The commands know a program only through this."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from analysis_lib.observations.grids import Grid
from analysis_lib.observations.inputs import Inputs, Provenance
from analysis_lib.observations.reports import Reports
from analysis_lib.reference.outcome import Outcome
from analysis_lib.replay.displays import Chart, Table
from analysis_lib.replay.options import Option
from analysis_lib.replay.tapes import OutputTape
from emulator.machine import Machine
from emulator.prices import Prices
from emulator.spec import MachineSpec

Precision = type[np.floating[Any]]
# What the entries of an array belong to: grid points, reports, or things with names.
Sites = Grid | Reports | Sequence[str]


@dataclass(frozen=True, eq=False)
class Quantity:
    """An entry of `Outcome.values` that is cross-checked.

    A result lies on the job's grid, has its unit in its name (`height_m`), and goes to analysis.csv.
    The first result is the one that precision studies follow; it needs an `observation_error`.
    """

    name: str
    title: str
    unit: str
    tolerance: float
    sites: Sites
    is_result: bool = False
    observation_error: float | None = None


@dataclass(frozen=True, eq=False)
class Decision:
    """An entry of `Outcome.decisions`. Wherever the machine and the reference differ, the site is named."""

    name: str
    title: str
    sites: Sites


@dataclass(frozen=True)
class Upset:
    """A planted hardware error: on the nth arrival at `label`, flip a bit of the word `offset` after `word`."""

    label: str
    arrival: int
    word: str
    offset: int
    bit: int


class Job(ABC):
    """One run of one program on one set of data. `load` reads the data and sets the instance attributes."""

    title: ClassVar[str]
    paper: ClassVar[str]  # author and year
    year: ClassVar[int]
    home_machine: ClassVar[str]
    home_core_words: ClassVar[int] = 32768
    machine_note: ClassVar[str] = ""  # what is assumed about the machine, if the paper names none
    machine_is_our_choice: ClassVar[bool] = False  # nothing ties the home machine to the paper
    options: ClassVar[Sequence[Option]] = ()
    assumptions: ClassVar[Sequence[str]] = ()  # for the report; the program's page in docs/ explains them
    # The symbol among `defines` that sizes the tables of reports, so that capacity can be worked out.
    size_symbol: ClassVar[str] = "REPORTS"

    source: str  # within programs/
    defines: dict[str, float]
    grid: Grid
    reports: Reports  # those used, with the account of those dropped
    sources: dict[str, Provenance]  # by role: "reports" first, then "guess" and any others
    notices: list[str]
    time: np.datetime64 | None = None  # of the map, if the reports or the user gave one
    level_hpa: float | None = None  # if the map is of one pressure level
    quantities: Sequence[Quantity]  # in the order of the analysis
    decisions: Sequence[Decision] = ()
    published_seconds: Mapping[str, float] = MappingProxyType({})  # by phase, or under "" for the whole run

    def __init__(
        self, inputs: Inputs, settings: Mapping[str, Any], spec: MachineSpec, core_words: int
    ) -> None:
        self.settings, self.spec, self.core_words = settings, spec, core_words
        self.load(inputs)

    @abstractmethod
    def load(self, inputs: Inputs) -> None: ...

    @abstractmethod
    def input_records(self) -> Sequence[NDArray[Any]]:
        """Tape 1. Integer arrays become integer words, and others floating words, with NaN as MISSING."""

    @abstractmethod
    def read_output(self, tape: OutputTape) -> Outcome: ...

    @abstractmethod
    def reference(self, precision: Precision = np.float64) -> Outcome:
        """The same analysis in NumPy, with its tally. May raise ArithmeticError if it does not converge."""

    @abstractmethod
    def price_list(self, prices: Prices) -> Mapping[str, float]:
        """Seconds for each operation that the reference counts."""

    @abstractmethod
    def charts(self, outcome: Outcome) -> Sequence[Chart]:
        """The panels of map.png, the main one first."""

    def stages(self, outcome: Outcome) -> Sequence[Chart]:
        """The main field step by step, from the guess on, for the report's control."""
        return self.charts(outcome)[:1]

    def tables(self, outcome: Outcome) -> Sequence[Table]:
        return ()

    def remarks(self, outcome: Outcome) -> Sequence[str]:
        return ()

    def numbers(self, outcome: Outcome) -> dict[str, Any]:
        """The program's own keys in the JSON."""
        return {}

    def upset(self, reference: Outcome) -> Upset | None:
        return None

    def arithmetic_findings(self, machine: Machine) -> tuple[Sequence[Table], dict[str, Any]]:
        """For the precision study: tables and JSON keys from a fixed-point run that had its probes on."""
        return (), {}

    def forecast_m(self, outcome: Outcome) -> NDArray[Any] | None:
        """The heights that the program forecast, if it did. They go to forecast.csv, to serve as a guess."""
        return None

    def backing_store(self) -> Sequence[tuple[str, str, int]]:
        """What the program keeps outside core, for the memory map: the device, the contents, and their words."""
        return ()

    def usual_form(self) -> "tuple[str, Job] | None":
        """If this job is a special form of its program: the usual one, and words for it ("in floating point")."""
        return None

    @property
    def results(self) -> list[Quantity]:
        return [quantity for quantity in self.quantities if quantity.is_result]
