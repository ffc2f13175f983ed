"""Tables, charts and plots, described without being drawn. The report layer draws them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from analysis_lib.arrays import Floats
from analysis_lib.observations.grids import Grid
from analysis_lib.observations.inputs import Provenance
from analysis_lib.observations.reports import Reports


@dataclass(frozen=True)
class Table:
    """Cells are plain text. The first `text_columns` are set to the left, and the rest as numbers."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    text_columns: int = 1


@dataclass(frozen=True, eq=False)
class Contours:
    """Styles: black `lines`; red `dashed` lines; `shaded` colours; `signed` colours, white about zero.

    NaN leaves a point blank. Without an `interval`, a round one is chosen.
    """

    values: Floats
    label: str
    interval: float | None = None
    style: Literal["lines", "dashed", "shaded", "signed"] = "lines"
    span: Sequence[float] = ()  # further values for the levels to cover, so that maps can share a scale
    limit: float | None = None  # the levels run from -limit to limit, and the end colours take in the rest

    @property
    def has_centres(self) -> bool:
        """Highs and lows are marked on heights and pressures, which are known by their labels."""
        is_named = re.search(r"\b(height|isobars|pressure|stream function)\b|^(m|hPa)$", self.label)
        return bool(is_named) and self.style in ("lines", "shaded")


@dataclass(frozen=True, eq=False)
class Chart:
    """A weather map over the coastline. Winds on the grid are along its axes, in m/s."""

    title: str
    grid: Grid
    contours: Sequence[Contours] = ()
    streamlines: tuple[Floats, Floats] | None = None
    arrows: tuple[Floats, Floats] | None = None
    reports: Reports | None = None  # dots, and barbs where they have winds
    marked: dict[str, Reports] = field(default_factory=dict)  # other symbols, by their name in the legend
    reach_km: float | None = 1000  # the map is faded farther than this from all of `reports`
    note: str = ""  # a few words for the key below the map
    is_minor: bool = False  # it is drawn small


@dataclass(frozen=True, eq=False)
class Series:
    label: str
    x: Sequence[float] | Floats
    y: Sequence[float] | Floats
    style: Literal["line", "dashed", "points"] = "line"


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False
    y_limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class Findings:
    """The result of an experiment. `numbers` go to its JSON, and `panels` make its figure."""

    title: str
    sources: Sequence[Provenance]
    tables: Sequence[Table]
    panels: Sequence[Chart | Plot]
    numbers: dict[str, Any]
    remarks: Sequence[str] = ()
