"""The language server, over the protocol."""

import random
import subprocess
import sys

import pytest

from mmix.library import builtin_programs, first_programs

PROGRAM = """\
k       IS    $3
        LOC   #100
Main    SET   k,5
1H      SUB   k,k,1
        PBP   k,1B
        JMP   1F
1H      JMP   1F
1H      PUSHJ $4,Sub:Go
        PUSHJ $4,PrintInt
        TRAP  0,Halt,0
        PREFIX Sub:
k       IS    $0
Go      ADD   k,k,:k
        POP   1,0
"""
WITH_DECLARATION = {"context": {"includeDeclaration": True}}


def span(found):
    start, end = found["range"]["start"], found["range"]["end"]
    return start["line"], start["character"], end["character"]


def edited(text, edits):
    lines = text.split("\n")
    for edit in edits:
        line, start, end = span(edit)
        lines[line] = lines[line][:start] + edit["newText"] + lines[line][end:]
    return "\n".join(lines)


def fixes(editor, line):
    at = {"line": line, "character": 0}
    return editor.ask("codeAction", range={"start": at, "end": at}, context={"diagnostics": []})


def test_a_program_that_calls_the_io_library_is_clean_and_its_routines_are_found(editor):
    assert editor.type(PROGRAM) == []
    assert editor.ask("definition", 8, 18)["uri"].endswith("/io.mms")
    assert editor.call("mmix/needsIo", uri="file:///nowhere/p.mms") is True
    assert "Print a signed number" in editor.ask("hover", 8, 18)["contents"]["value"]


@pytest.mark.parametrize(("encoding", "units"), [("utf-16", 4), ("utf-8", 9), ("utf-32", 3)])
def test_columns_are_right_in_any_script_and_unit(start_editor, encoding, units):
    editor = start_editor(encoding)
    text = "% \f page\r\n LOC #100\r\nMain SWYM\r\n数😀é GETA $1,Mian\r\n JMP 数😀é"
    [error] = editor.type(text)
    assert span(error) == (3, units + 9, units + 13)
    assert span(editor.ask("definition", 4, 5 + units)) == (3, 0, units)


def test_a_line_directive_does_not_move_an_error(editor):
    [error] = editor.type(' LOC #100\n# 70 "other.c"\nMain JMP Nowhere\n')
    assert span(error) == (2, 9, 16)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("PBP   k", "PBPP  k"),
        ("SET   k", "set   k"),
        ("ADD   k", "ADDI  k"),
        ("PrintInt", "printint"),
        ("Main ", "main "),
        ("#100", "0x100"),
        ("Sub:Go\n", "Sub:Goo\n"),
    ],
)
def test_following_a_did_you_mean_mends_the_slip(editor, right, wrong):
    text = PROGRAM.replace(right, wrong)
    [error] = editor.type(text)
    [fix] = fixes(editor, span(error)[0])
    [edits] = fix["edit"]["changes"].values()
    assert edited(text, edits).split() == PROGRAM.split()


def test_a_quick_fix_keeps_the_letters_of_other_scripts(editor):
    text = " LOC #100\nMain JMP größte\ngrößte ADDD $1,$1,1\n JMP größe\n"
    assert len(editor.type(text)) == 2
    edits = [e for k in (2, 3) for [e] in fixes(editor, k)[0]["edit"]["changes"].values()]
    assert edited(text, edits) == text.replace("ADDD", "ADD").replace("größe\n", "größte\n")


def test_directives_are_checked_and_load_no_python(start_editor, tmp_path):
    (tmp_path / "mine.py").write_text("open('loaded', 'w')")
    editor, source = start_editor(folder=tmp_path), builtin_programs()["Q"].read_text()
    assert editor.type(source) == []
    slip = source.replace("%! bound", "%! buond")
    [error] = editor.type(slip)
    [edits] = fixes(editor, span(error)[0])[0]["edit"]["changes"].values()
    assert edited(slip, edits) == source
    assert "may not load Python" in editor.type("%! computes mine.py\n" + source)[0]["message"]
    assert "Nowhere" in editor.type("%! fact Nowhere <= n\n" + source)[0]["message"]
    [in_the_proof] = editor.type(source + "%! fact Nowhere <= n\n")
    assert span(in_the_proof)[0] == source.count("\n")
    assert not (tmp_path / "loaded").exists()


def test_hover_gives_meaning_cost_value_address_and_code(editor):
    editor.type(PROGRAM)

    def said(line, character):
        return editor.ask("hover", line, character)["contents"]["value"]

    assert "Cost: 1 oop, or 3 if it does not jump." in said(4, 9)
    assert said(3, 14) == "`k` is the register $3.\n\n`#104: 25030301`"
    assert said(12, 14).startswith("`Sub:k` is the register $0.")
    assert said(4, 16).startswith("`1H` is the address #104.")
    assert "exit status" in said(9, 17)
    assert editor.ask("hover", 99, 99) is None


def test_local_labels_and_prefixes_lead_to_their_own_definitions(editor):
    editor.type(PROGRAM)
    uses = ((4, 16), (5, 14), (6, 14), (7, 18), (12, 14), (12, 19))
    assert [span(editor.ask("definition", *use))[0] for use in uses] == [3, 6, 7, 12, 11, 0]
    assert [span(r) for r in editor.ask("references", 6, 0, **WITH_DECLARATION)] == [
        (5, 14, 16),
        (6, 0, 2),
    ]
    outer = editor.ask("references", 0, 0, context={"includeDeclaration": False})
    assert [span(r)[0] for r in outer] == [2, 3, 3, 4, 12]


def test_the_outline_has_the_labels_even_while_there_are_errors(editor):
    assert editor.type(PROGRAM.replace("SUB   k,k,1", "SUB   k,"))
    assert [symbol["name"] for symbol in editor.ask("documentSymbol")] == ["Main", "Sub:Go"]


def test_completion_suits_the_field_and_the_prefix(editor):
    editor.type(PROGRAM + " LD\n SET k,:M % note\n")

    def offered(line, character):
        return {item["label"] for item in editor.ask("completion", line, character)}

    assert {"LDO", "LDA", "OCTA"} <= offered(14, 3) and "Main" not in offered(14, 3)
    assert {"k", "Main", "Sub:Go", "ReadInt", "StdOut"} <= offered(2, 14)
    assert {"k", "Go", ":k", ":Main", ":rJ"} <= offered(15, 5)
    assert span(editor.ask("completion", 15, 9)[0]["textEdit"]) == (15, 7, 9)
    assert offered(15, 14) == offered(2, 2) == set()


def test_formatting_gives_the_columns_of_the_book(editor):
    text = "\tLOC #100\nMain\tSET\t$1,' '  a blank\n% kept   as it is\n"
    editor.type(text)
    edits = editor.ask("formatting", options={"tabSize": 8, "insertSpaces": True})
    assert edited(text, edits).splitlines() == [
        "        LOC   #100",
        "Main    SET   $1,' '            a blank",
        "% kept   as it is",
    ]


def test_half_typed_text_always_gets_an_answer(editor):
    rng = random.Random(1)
    sources = [path.read_text() for path in first_programs().values()]
    sources.append(builtin_programs()["maximum"].read_text())
    for _ in range(60):
        text = rng.choice(sources)
        cut = rng.randrange(len(text))
        junk = "".join(rng.choices("\0\"'(;:$#%!,é😀\ud800\t\r 1HBF", k=rng.randrange(4)))
        text = text[:cut] + junk + text[cut + rng.choice((0, 3, 9999)) :]
        line, character = text.count("\n", 0, cut), cut - text.rfind("\n", 0, cut) - 1
        assert all(span(found)[0] <= len(text.splitlines()) for found in editor.type(text))
        for what in ("hover", "definition", "completion", "documentSymbol"):
            editor.ask(what, line, character)
        editor.ask("references", line, character, **WITH_DECLARATION)
        fixes(editor, line)


def test_without_pygls_the_command_says_what_to_install():
    script = "import sys; sys.modules['pygls'] = None; from mmix.cli import main; main()"
    result = subprocess.run([sys.executable, "-c", script, "lsp"], capture_output=True, text=True)
    assert (result.returncode, "[editor]" in result.stderr) == (2, True)
