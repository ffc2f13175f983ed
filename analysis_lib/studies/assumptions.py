"""How far each reasonable alternative to an assumption of ours moves the map, in the NumPy reference."""

from dataclasses import dataclass, replace

from analysis_lib.reference.outcome import Outcome
from analysis_lib.replay.assumption import Alternative, Assumption, Score
from analysis_lib.replay.job import Job
from analysis_lib.studies.precision_trials import Error, measure


@dataclass(frozen=True)
class Effect:
    name: str
    alternative: str
    error: Error  # of the main result, from that of the job as it stands
    score: Score | None


def alternatives_of(job: Job) -> list[tuple[Assumption, Alternative]]:
    return [
        (assumption, alternative)
        for assumption in job.about.assumptions
        if isinstance(assumption, Assumption)
        for alternative in assumption.alternatives
        if not alternative.applies or alternative.applies(job)
    ]


def effect_of(job: Job, usual: Outcome, assumption: Assumption, alternative: Alternative) -> Effect:
    inputs, options = (
        replace(job.order.inputs, **alternative.inputs),
        {**job.order.options, **alternative.options},
    )
    other = type(job)(replace(job.order, inputs=inputs, options=options))
    if alternative.change:
        alternative.change(other)
    outcome, main = other.reference(), job.setup.results[0].name
    error = measure(outcome.values[main], usual.values[main])
    return Effect(assumption.name, alternative.title, error, other.score(outcome))
