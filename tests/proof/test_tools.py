"""The tool that keeps the catalogue true."""

from types import SimpleNamespace

import pytest

from mmix.library import builtin_programs
from tools.proof import catalogue


def test_the_catalogue_has_a_verdict_on_every_built_in_program():
    claims = catalogue.recorded(catalogue.CATALOGUE.read_text(encoding="utf-8"))
    assert claims.keys() == builtin_programs().keys()
    assert claims["T"] == ("proved", "5m+17n")


@pytest.mark.parametrize(
    ("verdict", "derived", "status"),
    [
        ("proved", {"m": 3, "n": 5}, 0),
        ("conditional", {"m": 3, "n": 5}, 1),
        ("proved", {"m": 4}, 1),
    ],
)
def test_it_fails_if_a_verdict_or_a_proved_bound_is_untrue(monkeypatch, verdict, derived, status):
    proof = SimpleNamespace(verdict=verdict, derived=derived, ok=verdict == "proved")
    monkeypatch.setattr(catalogue, "prove", lambda name: proof)
    assert catalogue.main(["Q"]) == status
