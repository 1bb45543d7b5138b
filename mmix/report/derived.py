"""The bound that Kirchhoff's law gives from the runs of a check.

`mmix.proof` derives it, and lies above `mmix.analysis`; so the two are joined here.
"""

from __future__ import annotations

from mmix.analysis.check.findings import Derived, derivation
from mmix.analysis.check.sample import Sample


@derivation.register
def _derive(sample: Sample) -> Derived:
    from mmix.proof.deriving.derivation import derive
    from mmix.proof.prove import why_not

    found = derive(sample.log.program, sample.runs)
    return Derived(found.derived, len(found.facts), why_not(found), found.gives_claim)
