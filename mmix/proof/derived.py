"""The bound that `mmix check` reports: Kirchhoff's law, applied to facts that are only tested."""

from __future__ import annotations

from mmix.analysis.check.findings import Derived
from mmix.analysis.check.sample import Sample
from mmix.proof.deriving.derivation import derive
from mmix.proof.prove import why_not


def derived_bound(sample: Sample) -> Derived:
    """What follows from the facts that hold on the sample's runs."""
    found = derive(sample.log.program, sample.runs)
    return Derived(found.derived, len(found.facts), why_not(found), found.gives_claim)
