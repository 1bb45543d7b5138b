"""Which bytes of the work fields have never been written."""

from mmix.analysis.preparation import load
from mmix.graphbase.generators import path
from mmix.program.unwritten import UnwrittenFields


def test_a_work_field_is_garbage_in_just_the_bytes_that_no_store_has_reached():
    program = load("T")
    layout = program.kind.lay_out(program, path(3), "noise")
    arcs, rep = (layout.start + program.kind.vertex.fields[name] for name in ("ARCS", "REP"))
    fields = UnwrittenFields(layout)
    assert fields.garbage(arcs, 8) == fields.garbage(layout.workspace, 8) == []
    assert fields.garbage(rep, 8) == list(range(rep, rep + 8))
    fields.store(rep + 4, 4)
    assert fields.garbage(rep, 8) == list(range(rep, rep + 4))
    assert fields.garbage(rep + 6, 2) == []
