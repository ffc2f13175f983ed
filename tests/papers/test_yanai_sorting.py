"""The host's steps before Yanai's analyses."""

import numpy as np
import pytest

from analysis_lib.observations.inputs import Inputs, load_surface
from analysis_lib.observations.reports import Reports
from analysis_lib.papers.yanai import layers, sorting

NOON = np.datetime64("1962-08-23T12:00")
LEVELS = np.array([1010.0, 925, 850, 700, 500, 400, 300, 200, 100])


def sounding(name="A", **columns):
    given = {
        "pressure_hpa": LEVELS,
        "u_ms": LEVELS / 50,
        "v_ms": -3.0,
        "time": NOON,
        "elevation_m": 10,
    } | columns
    count = max(np.size(values) for values in given.values())
    return Reports.of(lat=np.full(count, 25.0), lon=-80.0, station=name, **given)


def test_sorting_converts_mixed_units_and_accounts_for_what_it_drops(tmp_path):
    rows = ["A,25,-80,77F,68F", "A,25,-80,77F,", "B,20,-75,28C,22C", "C,20,-75,28C,22C", "D,18,-66,24C,29C"]
    rows += ["E,30,-90,95C,20C", "F,60,-90,5C,1C"]
    (tmp_path / "s.csv").write_text("\n".join(["station,lat,lon,temperature,dewpoint", *rows]))
    reports = sorting.sort_surface(load_surface(Inputs(obs=(tmp_path / "s.csv",)), "")[0].reports)
    assert reports.station.tolist() == ["D", "B", "A", "E"]
    assert reports.temperature_c == pytest.approx([24, 28, 25, np.nan], nan_ok=True)
    assert reports.dewpoint_c == pytest.approx([np.nan, 22, 20, 20], nan_ok=True)
    assert {(each.station, each.reason) for each in reports.dropped if "missing" not in each.reason} == {
        ("A", "repeated station"),
        ("C", "same report under another name"),
        ("D", "dew point above temperature"),
        ("E", "impossible temperature"),
        ("F", "off the grid"),
    }


def test_thinning_drops_the_poorer_of_the_closest_two():
    reports, worth = Reports.of(lat=[10, 10.1, 11, 13, 30], lon=-80), np.array([1, 4, 4, 4, 1])
    dropped = [np.flatnonzero(sorting.surplus(reports, worth, keep)).tolist() for keep in (9, 4, 3, 2)]
    assert dropped == [[], [0], [0, 2], [0, 2, 3]]


def test_the_layer_means_of_a_wind_linear_in_pressure_are_its_values_at_the_levels():
    winds = layers.layer_winds(sounding(), NOON)
    assert winds.layers[:, 0, 0] == pytest.approx(np.array([975, *range(900, 100, -100), 125]) / 50)
    assert winds.layers[:, 1, 0] == pytest.approx([-3] * 10)
    assert winds.lowest[:, 0] == pytest.approx([20.2, -3])


def test_a_layer_mean_integrates_over_the_reported_levels():
    means = layers.layer_means(np.array([560.0, 500, 450, 410]), np.array([0, 12, 2, 2], complex))
    assert means[5] == pytest.approx((50 * 7 + 50 * 7) / 100)
    assert np.isnan(np.delete(means, 5)).all()  # the layers beside it are less than half spanned


def test_a_pilot_balloon_is_placed_by_jordans_atmosphere():
    heights_m = [3182, 5888, 7595]
    balloon = sounding(pressure_hpa=np.nan, height_m=heights_m, u_ms=[7.0, 5, 4])
    assert layers.layer_winds(balloon, NOON).layers[4:6, 0, 0] == pytest.approx([6, 5])


@pytest.mark.parametrize("level", [0, 4, 8])
def test_a_spike_fails_the_vertical_check_and_its_neighbours_do_not(level):
    u_ms = LEVELS / 50
    u_ms[level] += 70
    winds = layers.layer_winds(sounding(u_ms=u_ms), NOON)
    assert [each.reason for each in winds.sites.dropped] == ["vertically inconsistent wind"]
    assert f"at {LEVELS[level]:.0f} hPa" in winds.sites.dropped[0].value
    assert np.nanmax(winds.layers) < 20


def test_a_wind_below_the_ground_is_dropped():
    rows = sounding(pressure_hpa=[1066, 1004, 996, 900], height_m=[np.nan, 10, 5, 950], u_ms=[32.0, 2, 3, 3])
    winds = layers.layer_winds(rows, NOON)
    assert winds.sites.reasons() == {"wind below the ground": 1}
    assert winds.lowest[0, 0] == 2


def test_aircraft_go_to_the_nearest_level_and_off_time_reports_have_half_weight():
    hours = np.timedelta64(1, "h")
    aircraft = {"kind": "aircraft", "pressure_hpa": np.nan, "height_m": 10_000, "u_ms": 33.0}
    rows = [sounding("A"), sounding("B", time=NOON - 6 * hours)]
    rows += [sounding("C", time=NOON - 2 * hours, **aircraft), sounding("D", time=NOON + hours, **aircraft)]
    winds = layers.layer_winds(Reports.join(rows), NOON)
    assert winds.trust.tolist() == [1, 0.5, 1]
    assert winds.layers[:, 0, 2] == pytest.approx([np.nan] * 7 + [33] + [np.nan] * 2, nan_ok=True)
    assert winds.sites.reasons() == {"aircraft after the map time": 1}
