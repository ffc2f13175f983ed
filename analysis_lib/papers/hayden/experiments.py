"""The experiments of Hayden's paper, and those that his verification makes possible."""

from analysis_lib.papers.hayden import scans, stations, verify, withheld
from analysis_lib.papers.hayden.job import SMOOTHER
from analysis_lib.papers.hayden.methods import METHODS
from analysis_lib.replay.experiment import Experiment

STATIONS = Experiment(
    "error against the number of stations, for A1 and A2 (Figure 4.12)", stations.run, [SMOOTHER]
)
SCANS = Experiment("appendix B's tests of scan, density, guess and one-sided networks", scans.run, [SMOOTHER])
WITHHELD_STATIONS = Experiment(
    "every height method at the same withheld stations", withheld.run, takes_guess=lambda _: True
)
VERIFY = Experiment(
    "Hayden's verification statistics for any height method",
    verify.run,
    verify.OPTIONS,
    lambda settings: METHODS[settings["method"]].takes_guess,
)
