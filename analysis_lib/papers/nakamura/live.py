"""Nakamura's map as it lies in core, for the console."""

from analysis_lib.replay.live import Layer, Live, Reported, Spot, View, Word

_X, _Y = Word("PLACE_X"), Word("PLACE_Y")
_MAP = [Layer("ANALYSIS", where="AREAS_SHARING")]
LIVE = Live(
    [
        View("", "Reading"),
        View("EACH_REPORT ADD_REPORT", "Normal equations", spot=Spot(_X, _Y, is_report=True)),
        View("CALL SOLVE_AREA", "Solving"),
        View(
            "EACH_POINT AREA_HEIGHTS", "Heights", [Layer("AREA_HEIGHTS", is_new=True)], "m", 60, Spot(_X, _Y)
        ),
        View("CALL PRINT_AREA", "Heights", [Layer("AREA_HEIGHTS")], "m", 60),
        View('SAY "HEIGHT, METRES', "Final map", _MAP, "m", 60, result="height_m"),
    ],
    "Nakamura needs no guess: he fits one polynomial to all the heights and winds of an area.",
    {
        "Fitting": "Each report adds to the equations for the polynomial's coefficients, which are then solved. "
        "There is no map until that is done.",
        "Heights at the grid points": "The polynomial is worked out at each point that has reports near it.",
    },
    {"Weight of a height against a wind": Word("=1.0*HEIGHT_WEIGHT")},
    Reported("height (m)", 2),
)
