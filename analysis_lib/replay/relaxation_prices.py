"""Seconds for the work of programs/lib/relaxation.asm."""

from emulator.prices import Prices


def relaxation_prices(prices: Prices) -> dict[str, float]:
    """For the operations that `reference.relaxation.relax` counts. A sweep takes each row once for each colour."""
    row = prices.block("RELAX_COLOUR.ROW", "RELAX_COLOUR.ROWS") + prices.routine("FIND_INNER_ROW")
    return {"points relaxed": prices.block("RELAX_COLOUR.POINT"), "rows relaxed": 2 * row}
