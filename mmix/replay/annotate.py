"""Running a program in order to describe the run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mmix.analysis.runner import Runner
from mmix.errors import Fault
from mmix.graphbase.graph import Graph
from mmix.inputs.garbage import NOISE
from mmix.machine.cache import CacheLevel
from mmix.program.kind import Input
from mmix.program.program import Program
from mmix.replay.annotated_run import AnnotatedRun, record
from mmix.replay.arrays import find_arrays
from mmix.replay.garbage import GarbageFlow
from mmix.replay.graph_run import annotate_graph_run
from mmix.replay.names import SourceNames
from mmix.replay.recording import MOST_MEMORY
from mmix.replay.values import ValueText


def annotate(
    program: Program,
    input: Input,
    most: int,
    garbage: str = NOISE,
    *,
    cut_loop: bool = False,
    cache: Sequence[CacheLevel] = (),
) -> AnnotatedRun:
    """Run at most `most` instructions. With `cut_loop`, keep few rounds of a loop that goes on."""
    runner = Runner(program, "interpreter", max_memory=MOST_MEMORY, cache=cache)
    recorded = record(runner, input, garbage, most, cut_loop)
    if recorded.recording.halted:
        try:
            recorded = recorded._replace(run=runner.finish(recorded.layout))
        except Fault as fault:
            recorded = recorded._replace(
                recording=replace(recorded.recording, halted=False, fault=fault)
            )
    names = SourceNames(program, recorded.recording, recorded.layout)
    if isinstance(input, Graph):
        return annotate_graph_run(recorded, names, runner)
    flow = GarbageFlow(recorded.layout, recorded.recording)
    arrays = find_arrays(recorded.layout, recorded.recording, names)
    values = ValueText(recorded.recording, names, flow, [a for a in arrays if a.is_input])
    return AnnotatedRun(recorded, names, values, arrays)
