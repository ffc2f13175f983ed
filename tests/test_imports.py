"""No module reaches itself by imports, even by one inside a function. import-linter holds the layers."""

from graphlib import TopologicalSorter

import pytest


def test_there_is_no_circle():
    graph = pytest.importorskip("grimp").build_graph("firstguess", "analysis_lib", "emulator", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # raises CycleError, which names the circle
    assert order.index("emulator.machine") < order.index("firstguess.machines")
