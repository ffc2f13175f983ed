"""What an analysis of one pressure level starts from: real reports and a guess, or the twin case."""

from analysis_lib.observations.grids import Grid
from analysis_lib.observations.guess import Guess, load_guess
from analysis_lib.observations.inputs import Dataset, Inputs, load_level
from analysis_lib.papers.common import twin


def load_heights(inputs: Inputs, default_case: str, level_hpa: float = 500) -> Dataset:
    if case := twin.twin_of(inputs, default_case):
        return Dataset(case.reports, case.sources["reports"], (), 500, case.time)
    return load_level(inputs, default_case, level_hpa)


def load_height_guess(inputs: Inputs, default_case: str, grid: Grid, dataset: Dataset) -> Guess:
    """The user's; or the twin case's own 12-hour forecast; or else the climatology."""
    if not inputs.guess and (case := twin.twin_of(inputs, default_case)):
        return Guess(case.guess_on(grid), case.sources["guess"])
    return load_guess(inputs, grid, time=dataset.time)
