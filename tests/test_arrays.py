"""Data from Python: a table or a field in memory gives the map of the same file, after the same checks."""

from pathlib import Path

import numpy as np
import pytest

import firstguess

CASE = (
    Path(firstguess.__file__).parent.parent
    / "analysis_lib/observations/data/raob-1999-05-04/standard_levels.csv"
)
PROGRAM = "panofsky-height"


@pytest.fixture(scope="module")
def from_file():
    return firstguess.replay(PROGRAM, obs=CASE)


@pytest.fixture(scope="module")
def columns():
    """Thirty stations in the program's area, with a sloping height and a west wind."""
    random = np.random.default_rng(1)
    lat, lon = random.uniform(30, 41, 30).round(2), random.uniform(-94, -79, 30).round(2)
    height_m, speed_ms = (3100 - 8 * (lat - 30)).round(), random.integers(5, 15, 30) * 1.0
    return {"lat": lat, "lon": lon, "height_m": height_m, "u_ms": speed_ms, "v_ms": 0 * lat}


@pytest.fixture(scope="module")
def first():
    return firstguess.replay("hayden", area="north-america", case="raob-1999-05-04")


def heights(obs, **options):
    return firstguess.replay(PROGRAM, obs=obs, **options).fields["height_m"]


def test_a_dataframe_and_a_dataset_give_the_map_of_the_same_csv(from_file):
    frame = pytest.importorskip("pandas").read_csv(CASE)
    result = firstguess.replay(PROGRAM, obs=frame)
    np.testing.assert_array_equal(result.fields["height_m"], from_file.fields["height_m"])
    assert len(result.summary["dropped"]) == len(from_file.summary["dropped"])
    pytest.importorskip("xarray")
    by_station_and_level = frame.set_index(["station", "pressure_hpa"])
    for obs in (
        by_station_and_level,
        frame.to_xarray(),
        by_station_and_level.to_xarray(),
        [frame[:600], frame[600:]],
    ):
        np.testing.assert_array_equal(heights(obs), from_file.fields["height_m"])


def test_a_mapping_of_arrays_gives_the_map_of_the_same_csv(columns, tmp_path):
    table = np.column_stack(list(columns.values()))
    np.savetxt(tmp_path / "r.csv", table, "%.2f", ",", header=",".join(columns), comments="")
    np.testing.assert_array_equal(heights(columns | {"pressure_hpa": 700}), heights(tmp_path / "r.csv"))


@pytest.mark.parametrize(
    ("length", "speed"),
    [("decameter", "knot"), ("foot", "mile/hour"), ("kilometer", "km/hour"), ("gpm", "m/s")],
)
def test_metpy_s_units_are_converted(columns, length, speed):
    units = pytest.importorskip("metpy.units").units
    pandas, xarray = pytest.importorskip("pandas"), pytest.importorskip("xarray")
    obs = {
        "latitude": units.Quantity(columns["lat"], "degrees_north"),
        "longitude": units.Quantity(columns["lon"], "degrees"),
        "height": units.Quantity(columns["height_m"], "m").to(length),
        "u_wind": units.Quantity(columns["u_ms"], "m/s").to(speed),
        "v_wind": units.Quantity(columns["v_ms"], "m/s").to(speed),
        "pressure": units.Quantity(np.array(70000), "Pa"),
    }
    frame = pandas.DataFrame({name: each.magnitude for name, each in obs.items()})
    frame.attrs["units"] = {name: str(each.units) for name, each in obs.items()}
    dataset = xarray.Dataset({name: (["n"] * np.ndim(each.magnitude), each) for name, each in obs.items()})
    for given in (obs, frame, dataset):
        np.testing.assert_allclose(heights(given), heights(columns), atol=0.01)


def test_arrays_meet_the_checks_of_a_file(columns):
    height_m = np.ma.array(columns["height_m"], mask=np.arange(30) == 1)
    height_m[2] = 31000
    times = np.full(30, np.datetime64("1947-03-25T15", "ns"))
    summary = firstguess.replay(PROGRAM, obs=columns | {"height_m": height_m, "time": times}).summary
    assert summary["time"] == "1947-03-25T15:00Z"
    assert {(each["where"], each["reason"]) for each in summary["dropped"]} == {
        ("arrays:3", "missing height"),
        ("arrays:4", "impossible height"),
    }


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lat": [1, 2]}, "columns differ in length: lat 2, lon 30"),
        ({"lat": np.zeros((5, 6))}, "lat has 2 dimensions"),
        ({"lat": [[1], [1, 2]]}, "lat is not an array"),
        ({"height_m": np.full(30, 310.0)}, "impossible height"),
    ],
)
def test_arrays_that_cannot_be_used_are_refused(columns, change, message):
    with pytest.raises(firstguess.InputError, match=message):
        heights(columns | change)


def test_an_earlier_result_is_the_guess_that_its_file_is(first, tmp_path):
    options = {"area": "north-america", "case": "raob-1999-05-04"}
    rows = np.column_stack([each.ravel() for each in (first.lat, first.lon, first.fields["height_m"])])
    np.savetxt(tmp_path / "a.csv", rows, "%.17g", ",", header="lat,lon,height_m", comments="")
    expected = firstguess.replay("hayden", guess=tmp_path / "a.csv", **options).fields["height_m"]
    assert np.nanmax(abs(expected - first.fields["height_m"])) > 1
    np.testing.assert_array_equal(
        firstguess.replay("hayden", guess=first, **options).fields["height_m"], expected
    )
    with pytest.raises(firstguess.InputError, match="no 700-hPa level"):
        firstguess.replay("hayden", guess=first, level=700, **options)
    pytest.importorskip("xarray")
    array = first.to_xarray()["height_m"]
    in_dam = (array / 10).rename(None).drop_attrs(deep=False).assign_attrs(units="dam")
    for guess in (array, in_dam, first.to_xarray()):
        np.testing.assert_allclose(
            firstguess.replay("hayden", guess=guess, **options).fields["height_m"], expected
        )


def test_a_result_shows_itself(first):
    matplotlib = pytest.importorskip("matplotlib")
    matplotlib.use("agg")
    assert len(repr(first)) < 250
    assert "4 May 1999" in repr(first)
    assert "<img" in first._repr_html_()
    assert "500-hPa height" in first.plot().get_title()
    with pytest.raises(firstguess.InputError, match="choose from height_m"):
        first.plot("pressure")
