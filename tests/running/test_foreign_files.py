"""What mmix says of files and programs that are meant for another tool."""

import pytest

import mmix

HALT = " LOC #100\nMain TRAP 0,Halt,0\n"
ELF = b"\x7fELF\2\2\1" + bytes(11)


def refusal(path):
    result = mmix.run(path)
    assert (result.outcome, result.exit_status) == ("bad-input", 252)
    (error,) = result.diagnostics
    return f"{error.message}; {error.hint}"


@pytest.mark.parametrize("name", ["program", "program.mmo"])
@pytest.mark.parametrize(("machine", "advice"), [(b"\0\x50", "-melf"), (b"\x3e\0", "its source")])
def test_an_elf_file_is_named_with_the_way_to_make_an_object_file(tmp_path, name, machine, advice):
    (tmp_path / name).write_bytes(ELF + machine + bytes(44))
    assert "ELF" in (said := refusal(tmp_path / name)) and advice in said


@pytest.mark.parametrize("name", ["halt.mmb", "halt.mmo"])
def test_a_dump_is_sent_to_the_simulators_that_read_it(tmp_path, name):
    mmix.run(mmix.assemble(HALT), options=[f"-D{tmp_path / name}"])
    assert "dump" in (said := refusal(tmp_path / name)) and "mmmix" in said


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.txt", "int\r\nmain(void) {}\r\n"), ("b.c", "#include <stdio.h>\nmain() {}\n")],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_c_source_is_sent_to_a_compiler(tmp_path, name, text, encoding):
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert "C source" in (said := refusal(tmp_path / name)) and "gcc" in said
    with pytest.raises(mmix.AssemblyError, match="C source"):
        mmix.assemble(text, name)


def test_a_source_may_quote_c_in_its_comments():
    source = f"#include <stdio.h>\n% int main(void) {{}}\n{HALT}"
    assert mmix.run(mmix.assemble(source)).outcome == "halted"


@pytest.mark.parametrize("engine", ["interpreter", "native"])
@pytest.mark.parametrize(
    ("place", "code"),
    [("#8000000000000000", "SET $0,0")]
    + [("#100", code) for code in ("PUT rK,0", "LDVTS $0,$0,0", "RESUME 1", "SYNC 5")],
)
def test_kernel_code_is_sent_to_the_meta_simulator(engine, place, code):
    result = mmix.run(mmix.assemble(f" LOC {place}\nMain SWYM\n {code}\n"), engine=engine)
    assert result.outcome == "fault" and "mmmix" in result.diagnostics[-1].hint
