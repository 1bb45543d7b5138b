"""What beginners write, and what they are told."""

import pytest

from mmix.assembler import assemble
from mmix.errors import AssemblyError
from mmix.library import builtin_programs


def diagnostics(source):
    try:
        return assemble(source, "sum.mms").warnings
    except AssemblyError as error:
        return error.diagnostics


def check(source, severity, message, hint):
    """One slip makes one diagnostic, with its carets under what `source` has in «guillemets»."""
    source = " LOC #100\n" + source + "\n TRAP 0,Halt,0\n"
    before, rest = source.split("«")
    (found,) = diagnostics(source.replace("«", "").replace("»", ""))
    assert (found.severity, found.line) == (severity, before.count("\n") + 1)
    assert (found.column, found.length) == (len(before.split("\n")[-1]) + 1, rest.index("»"))
    assert message in found.message
    assert hint in found.hint


@pytest.mark.parametrize(
    ("source", "message", "hint"),
    [
        ("Main ADD $1«, »$2, $3", "a space after a comma", "`$2, $3` has become a comment"),
        ('Main BYTE "Hi"«, »0', "a space after a comma", "without blanks"),
        ("Main ADD «$1» ,$2,$3", "takes 3 operands, not 1", "remove the blank"),
        ("Main ADD «$1» $2 $3", "takes 3 operands, not 1", "separated by commas"),
        ("Main BZ «Main»", "takes 2 operands, not 1", "`BZ $1,Label`"),
        ("Main LDO $1,«Data_Segment»", "no base register", "`GREG @` just after `LOC Data_S"),
        (" LOC 0\nA OCTA 1\nMain LDO $1,«A»", "no base register", "`LOC Data_Segment` and"),
        ("a IS 5\nMain LDO $1,«a»", "no base register", "SET puts a number"),
        ("Main SET «pr8a»,1", "not defined", "define it with IS"),
        (" GREG 8\nMain LDO $1,«264»", "no base register", "256 bytes below it"),
        ("«main» SWYM", "no `Main`", "write `Main`"),
        ("«Main:» SWYM", "no `Main`", "write `Main`"),
        (" PREFIX A:\n«Main» SWYM\n PREFIX :", "no `Main`", "write `:Main`"),
        (" «Main» SWYM", "unknown opcode", "must start in column 1"),
        (" «Main:» SWYM", "unknown opcode", "must start in column 1"),
        ("Main «add» $1,$2,$3", "unknown opcode", "`ADD`"),
        ("Main «AD» $1,$2,$3", "unknown opcode", "`ADD`"),
        ("Main «PSUHJ» $1,Main", "unknown opcode", "`PUSHJ`"),
        ("Main «ADDI» $1,$2,3", "unknown opcode", "write `ADD`"),
        ("Main «MOV» $1,$2", "unknown opcode", "`SET`"),
        ("Main SWYM\n«JMP» Main", "taken for a label", "column 1"),
        ("Main SWYM\nThis «program» adds", "unknown opcode", "begin it with `%`"),
        ("Main SWYM 0 ; «add» them up", "unknown opcode", "`;` begins another statement"),
        ("Main SWYM«;» SWYM", "a blank must follow", "`SWYM ;`"),
        ("Main SET $1,$2«//» copy", "taken for an operator", "a blank before a comment"),
        ("Main OCTA «-1.00»", "no floating point constants", "`#bff0000000000000`"),
        ("Main SET $1,«0x1F»", "is not MMIXAL", "`#1F`"),
        ("Main LDO $1,«8($2)»", "is not MMIXAL", "`LDO $1,$2,8`"),
        ("Main JMP «1H»", "is not MMIXAL", "`1F`"),
        ("Main SET $1,«$2+$3»", "cannot be applied", "what a register holds"),
        ("Main BYTE «'Hi'»,0", "one byte between single quotes", "double quotes"),
        ('Main BYTE «"Hi,0»', "no closing quote", "ends on the line"),
        ("Main BYTE «“Hi”»,0", "not defined", "curly quote"),
        ("Main «SET\N{NO-BREAK SPACE}»$1,1", "unknown opcode", "special space"),
        ("x IS «y»\nMain SET x,1", "`y` is not defined", "define it with IS"),
        ("x IS «y»\ny IS $1\nMain SET x,1", "before its definition on line 3", "move"),
        ("Main JMP «1F»+4\n1H SWYM", "before its definition", "bare symbol"),
        ("Main JMP «Lop»\nLoop JMP Lop", "(also used on line 3)", "`Loop`"),
        ("Größe IS 1\nMain SET $1,Größe+«Große»", "`Große` is not defined", "`Größe`"),
        ("Main TRAP 0,«fputs»,StdOut", "not defined", "`Fputs`"),
        ("Main SET «r1»,1", "not defined", "`$1`"),
        ("Main JMP «Loop»\nLoop: SWYM", "not defined", "a colon is part of a name"),
        ("Main SWYM\n1H JMP «1F»", "no `1H` follows", "`1B`"),
        ("Main SWYM\n«Main» SWYM", "already defined, on line 2", "another name"),
        ("Main BZ $1,«Far»\n LOC @+#3fffc\nFar SWYM", "65,536 tetrabytes ahead", "JMP"),
        (" LOC #40004\nMain BZ $1,«0»", "65,537 tetrabytes back", "JMP"),
        ("Main GETA $1,«Data_Segment»", "out of range", "another segment"),
        ("Main GREG 0\n LOCAL «$254»", "cannot be local", "fewer GREGs"),
        (" BSPEC 1\nMain «SWYM»", "between BSPEC and ESPEC", "ESPEC"),
    ],
)
def test_a_mistake_gets_one_error_with_its_place_and_a_hint(source, message, hint):
    check(source, "error", message, hint)


@pytest.mark.parametrize(
    ("source", "message", "hint"),
    [
        ("Main ADD $1,$1,«256»", "0 is used", "at most 255"),
        ("Main ADD $1,$1,«-1»", "255 is used", "SUB with 1"),
        ("Main SET $1,«-7»", "65529 is used", "`NEG $1,0,7`"),
        ("Main SET $1,«100000»", "34464 is used", "GREG"),
        ("Main SET «5»,$1", "takes a register", "`$5`"),
        ("Main SET «$256»,1", "no register $256", "$0 to $255"),
        ("Main SET $1,«rR»", "the number 6", "`GET $1,rR`"),
        ("Main FADD $1,$1,«1»", "takes a register", "no immediate operand"),
        ("Main JMP «$1»", "takes an address", "GO"),
        ("Main JMP «1B»", "no `1H` comes before", "`1F`"),
        ("Main SWYM\n«ADD» $1,$2,$3", "statement is ignored", "column 1"),
        ("Main SWYM\n«x» = 5", "no opcode", "`x IS 5`"),
        ("Main SWYM 0;«comment»", "no opcode", "use `%`"),
        ("Main SWYM\n«.loop» SWYM", "is a comment", "begins with a letter"),
        ("Main SWYM\n«\x1b»[32m SWYM", "colour code", "plain text"),
        ("Main TRAP 0 «,Fputs,StdOut»", "taken for a comment", "remove the blank"),
        ("Main SET $1,2 «+ 3»", "taken for a comment", "remove the blank"),
        ('Main BYTE "Hi" «10 0»', "taken for a comment", "commas"),
        ('Main BYTE "Hi«\\n»",0', "two characters", "#a"),
        ("Main GETA $1,«S»\n BYTE 1\nS BYTE 2", "not a multiple of 4", "`LOC (@+3)&-4`"),
        (" LOC Data_Segment\n«Main» SWYM", "in the data segment", "`LOC #100`"),
        (" LOC #e8\n«Main» SWYM\n SWYM\n SWYM", "runs before `Main`", "`LOC #100`"),
        ("Main TRAP «Fputs»,StdOut", "second of three", "`TRAP 0,Fputs,StdOut`"),
        ("Main TRAP 0,StdOut,«Fputs»", "second of three", "`TRAP 0,Fputs,StdOut`"),
    ],
)
def test_what_mmixware_lets_pass_gets_one_warning(source, message, hint):
    check(source, "warning", message, hint)


def test_an_error_shows_the_line_with_carets_and_a_hint():
    source = " LOC Data_Segment\nTotal OCTA 0\n LOC #100\nMain\tSTO   $1,Total\n"
    assert str(*diagnostics(source)).split("\n") == [
        "sum.mms:4:15: error: no base register reaches `Total` (#2000000000000000)",
        "    4 | Main    STO   $1,Total",
        "      |                  ^^^^^",
        "hint: put `GREG @` just after `LOC Data_Segment`",
    ]


def test_all_errors_come_in_one_go_in_the_order_of_the_source():
    found = diagnostics(" JMP Nowhere\n add $1,$2,$3\n SET $1, 2\n OCTA 1.5\n")
    assert [(d.line, d.severity) for d in found] == [(k, "error") for k in (1, 2, 3, 4, None)]
    assert "no `Main`" in found[-1].message


@pytest.mark.parametrize(
    "line",
    [
        " ADD $1,$2,$3 - the sum",
        " SET $1,2 // two",
        " SET $1,2 * * * two * * *",
        ' BYTE "C:\\new",0 1 is the drive',
        ' BYTE "Hi" 2 letters',
        "; a remark",
        " TRAP Halt",
        " LOC #f0\n JMP Main",
        "... and so on",
    ],
)
def test_ordinary_comments_and_strings_draw_no_warning(line):
    assert diagnostics(f"Main SWYM\n{line}\n") == ()


@pytest.mark.parametrize("name", builtin_programs())
def test_the_built_in_programs_draw_no_warning(name):
    assert diagnostics(builtin_programs()[name].read_bytes()) == ()
