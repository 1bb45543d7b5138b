"""The very bytes of MMIXware: as recorded by tools/compare/assembler.py, and side by side."""

import json

import pytest

from mmix.assembler import translate
from mmix.errors import AssemblyError
from tools.compare.assembler import RECORDED, RECORDED_SEEDS, digest, ours, theirs, verdict
from tools.compare.sources import Sample, random_source


def test_listing_and_object_file_are_as_recorded():
    outputs = ours(Sample((RECORDED / "features.mms").read_bytes(), expand=True))
    assert outputs["listing"] == (RECORDED / "features.lst").read_bytes()
    assert outputs["mmotype -v"] == (RECORDED / "features.txt").read_bytes()


def test_random_sources_give_the_recorded_outputs():
    recorded = json.loads((RECORDED / "random.json").read_text())
    assert "refused" not in recorded
    pairs = zip(RECORDED_SEEDS, recorded, strict=True)
    assert [seed for seed, known in pairs if digest(ours(random_source(seed))) != known] == []


def test_knuths_examples_give_the_same_outputs(mmixware):
    paths = sorted(mmixware.glob("*.mms"))
    if not paths:
        pytest.skip("MMIXWARE has no examples")
    for path in paths:
        sample = Sample(path.read_bytes(), expand=True, width=250)
        outcome = verdict(theirs(sample, mmixware), ours(sample))
        assert outcome in ("identical", "both refuse"), path.name


def test_knuths_examples_draw_no_warning_that_he_does_not_give(mmixware):
    for path in sorted(mmixware.glob("*.mms")):
        try:
            made = translate(path.read_bytes(), expand=True, listing=True, width=250)
        except AssemblyError:
            continue
        assert len(made.warnings) == made.listing.count(b"*** warning: "), path.name


def test_the_comparison_notices_a_line_that_mmixware_cuts(mmixware):
    sample = Sample(b"Main OCTA" + b" " * 61 + b"127\n")
    assert verdict(theirs(sample, mmixware), ours(sample)) == "another object file"
