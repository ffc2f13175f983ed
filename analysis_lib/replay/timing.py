"""The timing model: the reference's counts at the instruction table's prices, beside the emulator's clock."""

from collections.abc import Mapping
from dataclasses import dataclass

from analysis_lib.reference.outcome import Tally
from emulator.machine import PhaseTotal


@dataclass(frozen=True)
class PhaseTime:
    name: str
    instructions: int
    emulated_seconds: float
    predicted_seconds: float | None
    published_seconds: float | None


def predict(tally: Tally, price_list: Mapping[str, float]) -> dict[str, float]:
    """Seconds by phase. Nothing that the emulator measured enters here."""
    return {
        phase: sum(count * price_list[operation] for operation, count in counts.items())
        for phase, counts in tally.phases.items()
    }


def phase_times(
    emulated: Mapping[str, PhaseTotal], predicted: Mapping[str, float], published: Mapping[str, float]
) -> list[PhaseTime]:
    totals = {name: emulated.get(name, PhaseTotal()) for name in (*predicted, *emulated)}
    return [
        PhaseTime(
            name,
            total.instructions,
            total.nanoseconds / 1e9,
            predicted.get(name, 0.0 if predicted else None),
            published.get(name),
        )
        for name, total in totals.items()
    ]
