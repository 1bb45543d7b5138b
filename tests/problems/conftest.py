"""Fixtures for the tests of the verifiers."""

import pytest

from mmix.inputs.graphs import ground_truth


@pytest.fixture(params=["by definition", "in linear time"])
def either_way(request, monkeypatch):
    """Run a test twice: with the checks for small graphs, and with those for large ones."""
    if request.param == "in linear time":
        monkeypatch.setattr(ground_truth, "SMALL_N", -1)
