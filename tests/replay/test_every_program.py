"""One source, three machines: each program's default case against its reference and its timing model."""

import pytest

from analysis_lib.replay.catalog import PROGRAMS
from analysis_lib.replay.order import Order
from analysis_lib.replay.run import replay
from analysis_lib.report import summary
from analysis_lib.report.jsontext import json_text


@pytest.mark.parametrize("program", PROGRAMS)
def test_the_machine_agrees_with_numpy_in_result_and_in_time(program, machine_name):
    result = replay(Order(program, machine=machine_name))
    assert result.check.agrees, summary.verdict(result)
    assert all(each.largest < 0.5 for each in result.check.comparisons if each.quantity.unit == "m")
    assert result.predicted_seconds == pytest.approx(result.machine.seconds, rel=0.1)
    assert any("SHADES" in line for line in result.machine.printed)
    assert f'"program": "{program}"' in json_text(summary.replay_json(result))
