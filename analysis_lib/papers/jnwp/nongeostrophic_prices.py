"""What each operation of the nongeostrophic analysis costs, from its listing."""

from analysis_lib.papers.common.prices import relaxation_prices, square_root_price
from analysis_lib.papers.jnwp.prices import COLUMNS, POINTS, ROWS, geostrophic_prices
from emulator.prices import Prices


def nongeostrophic_prices(prices: Prices, reports: int) -> dict[str, float]:
    block, routine = prices.block, prices.routine
    ratio = routine("CORIOLIS_RATIO", "WIND_FACTOR")
    terms = routine("STREAM_TERMS", "RATIO_AT_POINT") + ratio
    lap = 2 * (COLUMNS + ROWS - 2) * (routine("RIM_STEP", "RATIO_AT_POINT") + ratio)
    return {
        **geostrophic_prices(prices, reports),
        **relaxation_prices(prices),
        "rims integrated": 2 * lap + POINTS * block("SOLVE_BALANCE.COPY"),
        "vorticities found": routine("BALANCED_VORTICITY") + terms + square_root_price(prices),
        "height curvatures found": routine("HEIGHT_CURVATURE") + terms,
        "fields copied": POINTS * block("WINDS_ALONE.COPY"),
        "winds rescaled": block("WINDS_ALONE.REPORT", "WINDS_ALONE.NEXT") + ratio,
        "fields recalled": prices.tape(POINTS),
    }
