"""A source as people save it assembles as a clean one does; one past a limit is refused."""

import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmix.assembler import assemble, translate
from mmix.errors import AssemblyError, InputError
from tools.compare.sources import random_source

CLEAN = ' LOC #100\nText BYTE "a, b",0\nMain GETA $255,Text   to print\n TRAP 0,Fputs,StdOut\n'
SAVED = {
    "no final newline": CLEAN[:-1].encode(),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2).encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 from Notepad": codecs.BOM_UTF16_LE + CLEAN.replace("\n", "\r\n").encode("utf-16-le"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "DOS end of file": CLEAN.encode() + b"\x1a",
}
EDITED = {
    "Windows-1252 comment": CLEAN.replace("print", "drucken… ü").encode("cp1252"),
    "Shift JIS comment": CLEAN.replace("print", "表示").encode("cp932"),
    "long comment": CLEAN.replace("print", "print " * 100).encode(),
    "code past column 72": CLEAN.replace("GETA", "GETA" + " " * 100).encode(),
    "tabs": CLEAN.replace("GETA ", "GETA\t").encode(),
    "label on the last line": CLEAN.encode() + b"End",
}


@pytest.fixture(autouse=True)
def fixed_time(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")


@pytest.mark.parametrize("way", SAVED)
def test_the_way_of_saving_changes_neither_object_file_nor_listing(way):
    assert translate(SAVED[way], listing=True) == translate(CLEAN, listing=True)


@pytest.mark.parametrize("way", EDITED)
def test_comments_and_layout_do_not_change_the_object_file(way):
    assert translate(EDITED[way]).object_file == translate(CLEAN).object_file


@pytest.mark.parametrize(
    ("encoding", "kept"),
    [
        ("utf-8", b"\xc3\xa0\xe2\x80\xa6"),
        ("cp1252", b"\xe0\x85"),
        ("utf-16", b"\xc3\xa0\xe2\x80\xa6"),
    ],
)
def test_accented_symbols_are_letters_and_strings_keep_their_bytes(encoding, kept):
    image = assemble('Voilà BYTE "à…"\nMain GETA $1,Voilà\n'.encode(encoding))
    assert image.chunks[0].data.startswith(kept + b"\0")
    assert image.symbols["Voilà"].value == 0
    assert image.statements[1].symbols == ("Voilà",)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"\n" * 1_000_001, "at most 1,000,000 lines"),
        (lambda: b"%" * (2**20 + 1), "at most 1,048,576 bytes"),
        (lambda: b"Main OCTA " + b"(" * 1001 + b"1" + b")" * 1001, "nested at most 1,000 deep"),
        (lambda: b"Main SWYM\n" + b"x" * 999 + b" SWYM", "at most 998 bytes"),
        (lambda: b"".join(b'# 1 "%d"\n' % k for k in range(256)), "at most 256 files"),
        (lambda: b"Main SWYM\n" + b" GREG 0\n" * 224, "no global register left"),
        (lambda: b" SET $1\n" * 5000, "giving up after 1,000 errors"),
        (lambda: b"Main SWYM\n\0\0 SWYM", "zero byte"),
        (lambda: b"{\\rtf1 Main SWYM}", "a document"),
        (lambda: translate(CLEAN).object_file, "an object file"),
    ],
)
def test_a_source_past_a_limit_or_of_another_kind_is_refused(make, cause):
    with pytest.raises(AssemblyError, match=cause):
        assemble(make())


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "huge.mms").open("wb") as file:
        file.truncate(2**25 + 1)
    with pytest.raises(InputError, match="at most 33,554,432 bytes"):
        assemble(tmp_path / "huge.mms")


def test_a_source_at_the_limits_assembles():
    name, nested = "x" * 998, "(" * 1000 + "1" + ")" * 1000
    source = f"Main SWYM\n{name} IS {nested}{'+1' * 3000}+{'-' * 3000}1\n"
    assert assemble(source).symbols[name].value == 3002
    assert translate(source).object_file.count(b" x") > 990


def test_a_flood_of_warnings_is_cut_short_and_counted():
    warnings = assemble(" LOC #100\nMain BYTE 256" + ",256" * 1499).warnings
    assert len(warnings) == 1001
    assert warnings[-1].message == "only the first 1,000 of 1,500 warnings are shown"


PIECES = st.sampled_from(
    [*(bytes([c]) for c in b" \n;,$#'\"@&()+-*/%<:.\\01HFB\0\x1b\x85\xc3\xff"), b"", b" BSPEC 1\n"]
)


@settings(max_examples=400)
@given(st.integers(0, 50), st.lists(st.tuples(st.integers(0, 3000), st.integers(0, 6), PIECES)))
def test_a_mutated_source_gives_a_program_or_errors_that_can_be_shown(seed, edits):
    source = bytearray(random_source(seed).source[:1500])
    for at, length, piece in edits:
        at %= len(source) + 1
        source[at : at + length] = piece
    try:
        found = translate(bytes(source), expand=True, listing=True).warnings
    except InputError as error:
        found = error.diagnostics
        assert any(diagnostic.severity == "error" for diagnostic in found)
    else:
        assert assemble(bytes(source), expand=True).warnings == found
    for diagnostic in found:
        assert str(diagnostic).replace("\n", "").isprintable()
        assert (diagnostic.column or 1) <= len(diagnostic.text or "") + 1
