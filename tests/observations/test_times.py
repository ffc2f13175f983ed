from datetime import datetime

import pytest

from analysis_lib.observations.times import parse_time


@pytest.mark.parametrize(
    "text",
    [
        "1957-05-14T15",
        "1957-05-14 15:00:00.000Z",
        "1957-05-14T10:00-05:00",
        "1957051415",
        "195705141500",
        "1957/5/14 1500 UTC",
        "14.05.1957 15:00",
        "14/05/57 3:00 PM",
        "14-May-57 15:00",
        "15Z 14 May 1957",
        "Tue, 14 May 1957 15:00:00 GMT",
        "May 14, 1957 3 pm",
        "20954.625",
    ],
)
def test_spellings_of_a_time(text):
    assert parse_time(text) == datetime(1957, 5, 14, 15)


@pytest.mark.parametrize(
    "text", ["", "1957-02-30T15", "1957-05-14T25", "1957-05-14 15:00 EST", "14 Mai 1957", "15"]
)
def test_what_is_no_time(text):
    assert parse_time(text) is None
