"""What beginners write, and what they are told."""

# ruff: noqa: E501 - a case is easier to read on one line

import random
import re

import pytest

from mmix.assembler import assemble
from mmix.assembler.operations import OPERATIONS
from mmix.errors import AssemblyError
from mmix.library import builtin_programs

PROPOSAL = re.compile(r"(?:did you mean|did you mean the register|write) `([^`]+)`")
AS_PROPOSED = None
SLIPS = 300


def diagnostics(source):
    try:
        return assemble(source, "sum.mms").warnings
    except AssemblyError as error:
        return error.diagnostics


def with_proposal(source, found):
    """The source, with what the hint proposes in place of what the carets point at."""
    lines, start = source.split("\n"), found.column - 1
    line, proposal = lines[found.line - 1], PROPOSAL.search(found.hint)[1]
    lines[found.line - 1] = line[:start] + proposal + line[start + found.length :]
    return "\n".join(lines)


def whole(lines):
    return f" LOC #100\n{lines}\n TRAP 0,Halt,0\n"


def check(source, severity, message, hint, mended):
    """One slip makes one diagnostic, with its carets under what `source` has in «guillemets».

    Doing as the hint says leaves none: `mended` is the result, unless the hint spells it out.
    """
    before, rest = whole(source).split("«")
    source = before + rest.replace("»", "")
    (found,) = diagnostics(source)
    assert (found.severity, found.line) == (severity, before.count("\n") + 1)
    assert (found.column, found.length) == (len(before.split("\n")[-1]) + 1, rest.index("»"))
    assert message in found.message
    assert hint in found.hint
    assert diagnostics(whole(mended) if mended else with_proposal(source, found)) == ()


DATA = " LOC Data_Segment\n{}A OCTA 1\n LOC #100\nMain LDO $1,{}"
FAR = "\n LOC @+#3fffc\nFar SWYM"
SUB = "\n PREFIX Sub:\nWork {}\n PREFIX :"

# fmt: off
ERRORS = [
    ("Main ADD $1«, »$2, $3 sum", "a space after a comma", "`$2, $3` has become", "Main ADD $1,$2,$3"),
    ("Main ADD $1«, »$2,3\t% sum", "a space after", "`$2,3` has become", "Main ADD $1,$2,3\t% sum"),
    ('Main BYTE "Hi"«, »0', "a space after a comma", "without blanks", 'Main BYTE "Hi",0'),
    ("Main ADD «$1» ,$2,$3", "takes 3 operands, not 1", "remove the blank", "Main ADD $1,$2,$3"),
    ("Main ADD «$1» $2 $3", "3 operands, not 1", "separated by commas", "Main ADD $1,$2,$3"),
    ("Main ADD $1,«,»$2,$3", "operand is missing", "remove the extra comma", "Main ADD $1,$2,$3"),
    ("Main ADD $1,«,»$2", "operand is missing", "`ADD $1,$2,$3`", "Main ADD $1,$2,$3"),
    ("Main BZ «Main»", "takes 2 operands, not 1", "`BZ $1,Label`", "Main BZ $1,Main"),
    ("Main «ADD»", "takes 3 operands, not 0", "`ADD $1,$2,$3`", "Main ADD $1,$2,$3"),
    (DATA.format("", "«A»"), "no base", "`GREG @` just after", DATA.format(" GREG @\n", "A")),
    (DATA.format(" GREG @\n LOC @+256\n", "«A»"), "no base", "`GREG @` just before its label",
     DATA.format(" GREG @\n LOC @+256\n GREG @\n", "A")),
    ("Main LDO $1,«Pool_Segment»", "no base", "`GREG Pool_Segment` above",
     " GREG Pool_Segment\nMain LDO $1,Pool_Segment"),
    (" GREG 8\nMain LDO $1,«264»", "no base", "256 bytes below it, and 255 is the most; put `GREG 264`",
     " GREG 8\n GREG 264\nMain LDO $1,264"),
    ("Main LDO $1,«Main»", "no base", "just before its label", " GREG @\nMain LDO $1,Main"),
    (" LOC 0\nA OCTA 1\nMain LDO $1,«A»", "no base", "`LOC Data_Segment` and",
     DATA.format(" GREG @\n", "A")),
    ("a IS 5\nMain LDO $1,«a»", "no base register", "SET puts a number", "a IS 5\nMain SET $1,a"),
    ("Main SET «pr8a»,1", "not defined", "define it with IS", "pr8a IS $1\nMain SET pr8a,1"),
    ("«main» SWYM", "no `Main`", "write `Main`", AS_PROPOSED),
    ("«Main:» SWYM", "no `Main`", "write `Main`", AS_PROPOSED),
    (" PREFIX A:\n«Main» SWYM\n PREFIX :", "no `Main`", "write `:Main`", AS_PROPOSED),
    (" «Main» SWYM", "unknown opcode", "must start in column 1", "Main SWYM"),
    (" «Main:» SWYM", "unknown opcode", "must start in column 1, without the colon", "Main SWYM"),
    ("Main «add» $1,$2,$3", "unknown opcode", "`ADD`", AS_PROPOSED),
    ("Main «AD» $1,$2,$3", "unknown opcode", "`ADD`", AS_PROPOSED),
    ("Main «PSUHJ» $1,Main", "unknown opcode", "`PUSHJ`", AS_PROPOSED),
    ("Main «ADDI» $1,$2,3", "unknown opcode", "write `ADD`", AS_PROPOSED),
    ("Main «MOV» $1,$2", "unknown opcode", "`SET`", AS_PROPOSED),
    ("Main «HALT»", "unknown opcode", "`TRAP 0,Halt,0`", AS_PROPOSED),
    ("Main «RET»", "unknown opcode", "`POP`", AS_PROPOSED),
    ("Main «CALL» Main", "unknown opcode", "`PUSHJ $1,Label`", "Main PUSHJ $1,Main"),
    ("Main «DEC» $1", "unknown opcode", "`SUB $1,$2,$3`", "Main SUB $1,$2,$3"),
    ("Main JMP Next\n PREFIX A:\n «PREFIX:»\nNext SWYM", "unknown opcode", "`PREFIX :`", AS_PROPOSED),
    ("Main SWYM\n«JMP» Main", "taken for a label", "column 1", "Main SWYM\n JMP Main"),
    ("Main SWYM 0;«JMP» Main", "taken for a label", "between the `;`", "Main SWYM 0; JMP Main"),
    ("Main SWYM\nThis «program» adds", "unknown opcode", "with `%`", "Main SWYM\n%This program"),
    ("Main SWYM 0 ; «add» them up", "unknown opcode", "use `%`", "Main SWYM 0 % add them up"),
    ("Main SWYM«;» SWYM", "a blank must follow", "a blank before the `;`", "Main SWYM ; SWYM"),
    ("Main JMP«@»", "a blank must follow", "a blank before the `@`", "Main JMP @"),
    ("Main ADD«,» $1,$2,3", "a blank must follow", "remove the comma", "Main ADD $1,$2,3"),
    ("Main ADD«,»$1,$2,3", "a blank must follow", "the comma by a blank", "Main ADD $1,$2,3"),
    ("Main ADD«.»L $1,$2,3", "a blank must follow", "remove `.L`", "Main ADD $1,$2,3"),
    ("Main SWYM\nmy«-»loop SWYM", "cannot contain", "`_`", "Main SWYM\nmy_loop SWYM"),
    ("Main SWYM\n«10» SWYM", "is not a label", "remove it", "Main SWYM\n SWYM"),
    ("Main SET $1,$2«//» copy", "for an operator", "a blank before a", "Main SET $1,$2 // copy"),
    ("Main OCTA «-1.00»", "no floating point", "`#bff0000000000000`", "Main OCTA #bff0000000000000"),
    ("Main FADD $1,$1,«2.0»", "no floating point", "`x GREG #4000000000000000`",
     "x GREG #4000000000000000\nMain FADD $1,$1,x"),
    ("Main SET $1,«0x1F»", "is not MMIXAL", "`#1F`", AS_PROPOSED),
    ("Main LDO $1,«16($2)»", "is not MMIXAL", "`$2,16`", AS_PROPOSED),
    ("Main LDO $1,«[$2]»", "is not MMIXAL", "`LDO $1,$2,8`", "Main LDO $1,$2,8"),
    (DATA.format(" GREG @\n", "«[A]»"), "is not MMIXAL", "no brackets", AS_PROPOSED),
    ("Main SET $1,«2，3»", "unexpected `，`", "ordinary comma", "Main SET $1,2"),
    ("Main SET $1,«2×3»", "unexpected `×`", "an asterisk", "Main SET $1,2*3"),
    ("Main «SET» ,$1,3", "not 0", "remove the comma before", "Main SET $1,3"),
    ("Main JMP «1H»\n1H SWYM", "is not MMIXAL", "`1F`", "Main JMP 1F\n1H SWYM"),
    ("Main JMP «1f»\n1H SWYM", "is not MMIXAL", "capitals", "Main JMP 1F\n1H SWYM"),
    ("Main SET $1,«$2+$3»", "cannot be applied", "what a register holds", "Main ADD $1,$2,$3"),
    ("x IS $1\nMain SET «$x»,1", "cannot be applied", "leave out the `$`", "x IS $1\nMain SET x,1"),
    ("Main BYTE «'Hi'»,0", "between single quotes", "double quotes", 'Main BYTE "Hi",0'),
    ("Main BYTE «'\\n'»,0", "between single quotes", "#a for a newline", "Main BYTE #a,0"),
    ("Main BYTE «'é'»,0", "between single quotes", "double quotes", 'Main BYTE "é",0'),
    ('Main BYTE «"Hi,0»', "no closing quote", "ends on the line", 'Main BYTE "Hi",0'),
    ("Main BYTE «“Hi”»,0", "not defined", "curly quote", 'Main BYTE "Hi",0'),
    ("Main «SET\N{NO-BREAK SPACE}»$1,1", "unknown opcode", "special space", "Main SET $1,1"),
    ("x IS «y»\nMain SET x,1", "`y` is not defined", "with IS", "y IS $1\nx IS y\nMain SET x,1"),
    ("x IS «y»\ny IS $1\nMain SET x,1", "definition on line 3", "move", "y IS $1\nx IS y\nMain SET x,1"),
    ("Main JMP «1F»+4\n1H SWYM", "before its definition", "bare symbol", "Main JMP 1F\n1H SWYM"),
    ("Main JMP «Lop»\nLoop SWYM", "not defined", "`Loop`", AS_PROPOSED),
    ("Main SET «totl»,1\ntotal IS $1", "not defined", "`total`? Then move", "total IS $1\nMain SET total,1"),
    ("loop IS $1\nMain JMP «Loop»", "not defined", "as a label", "loop IS $1\nMain JMP Loop\nLoop SWYM"),
    ("Main JMP «Work»" + SUB.format("SWYM"), "not defined", "`Sub:Work`", AS_PROPOSED),
    ("Main SWYM" + SUB.format("JMP «Wrok»"), "`Sub:Wrok` is not defined", "`Work`", AS_PROPOSED),
    ("Main SWYM" + SUB.format("JMP «Mian»"), "not defined", "`:Main`", AS_PROPOSED),
    ("Main SWYM" + SUB.format("GET $1,«rJ»"), "not defined", "`:rJ`", AS_PROPOSED),
    ("Größe IS 1\nMain SET $1,Größe+«Große»", "`Große` is not defined", "`Größe`", AS_PROPOSED),
    ("Main TRAP 0,«fputs»,StdOut", "not defined", "`Fputs`", AS_PROPOSED),
    ("Main SET «r1»,1", "not defined", "`$1`", AS_PROPOSED),
    ("Main JMP «Loop»\nLoop: SWYM", "not defined", "take it off", "Main JMP Loop\nLoop SWYM"),
    ("Main SWYM\n1H JMP «1F»\n", "no `1H` follows", "put the label `1H`", "Main SWYM\n1H JMP 1F\n1H SWYM"),
    ("Main SWYM\n1H SWYM\n JMP «1F»", "no `1H` follows", "`1B`", AS_PROPOSED),
    ("Main JMP «1F»", "no `1H` follows", "put the label `1H`", "Main JMP 1F\n1H SWYM"),
    ("Main SWYM\n«Main» SWYM", "already defined, on line 2", "another name", "Main SWYM\nNext SWYM"),
    ("Main BZ $1,«Far»" + FAR, "65,536 tetrabytes ahead", "JMP", "Main BNZ $1,@+8\n JMP Far" + FAR),
    (" LOC #40004\nMain BZ $1,«0»", "65,537 tetrabytes back", "JMP", " LOC #40004\nMain BNZ $1,@+8\n JMP 0"),
    ("Main JMP «1<<30»", "out of range", "GO reaches", " GREG 1<<30\nMain GO $1,1<<30"),
    (DATA.format(" GREG @\n", "A\n GETA $1,«A»"), "out of range", "LDA",
     DATA.format(" GREG @\n", "A\n LDA $1,A")),
    ("Main GREG 0\n LOCAL «$254»", "cannot be local", "fewer local", "Main GREG 0\n LOCAL $253"),
    (" BSPEC 1\nMain «SWYM»", "between BSPEC and", "put ESPEC before", " BSPEC 1\n ESPEC\nMain SWYM"),
    ("Main SWYM\n PREFIX «5»", "takes a symbol", "`PREFIX :`", "Main SWYM\n PREFIX :"),
    ("Main SWYM\n«2nd» SWYM", "is not a label", "begins with a letter", "Main SWYM\nsecond SWYM"),
    ("Main JMP «10F»", "is not MMIXAL", "a single digit", "Main JMP 1F\n1H SWYM"),
    ("Main SET $1,«#fg»", "is not MMIXAL", "0 to 9 and a to f", "Main SET $1,#ff"),
    ("Main SET $1,«$ »2", "a space after `$`", "without blanks", "Main SET $1,$2"),
    ('Main BYTE «"a\\"b\\"c"»', "unexpected", "write '\"' for a quote", 'Main BYTE "a",\'"\',"b",\'"\',"c"'),
]

WARNINGS = [
    ("Main ADD $1,$1,«256»", "0 is used", "in a register with SET", "Main SET $2,256\n ADD $1,$1,$2"),
    ("Main ADD $1,$1,«-1»", "255 is used", "SUB with 1", "Main SUB $1,$1,1"),
    ("Main SET $1,«-7»", "65529 is used", "`NEG $1,0,7`", "Main NEG $1,0,7"),
    ("Main SET $1,«-700»", "is used", "negate it with NEG", "Main SET $1,700\n NEG $1,$1"),
    ("Main SET $1,«100000»", "34464 is used", "GREG", "x GREG 100000\nMain SET $1,x"),
    (DATA.format(" GREG @\n", "A\n SET $1,«A»"), "is used", "LDA", DATA.format(" GREG @\n", "A\n LDA $1,A")),
    ("Main BYTE «-1»", "255 is used", "`-1&#ff`", AS_PROPOSED),
    ("Main BYTE «300»", "44 is used", "OCTA", "Main OCTA 300"),
    ("Main SET «5»,$1", "takes a register", "`$5`", AS_PROPOSED),
    ("Main STO «0»,$1,8", "takes a register", "STCO stores a constant", "Main STCO 0,$1,8"),
    ("Main TRAP 0,Fputs,«Main»", "0 is used", "goes in $255", "Main GETA $255,Main\n TRAP 0,Fputs,StdOut"),
    ("Main ADD $1,«5»,$2", "takes a register", "only the last operand", "Main ADD $1,$2,5"),
    ("Main SETL $1,«$2»", "takes a number", "SET, ADDU", "Main SET $1,$2"),
    ("Main SET $1,«$300»", "no register $300", "written with #", "Main SET $1,#300"),
    ("Main SET $1,«rR»", "the number 6", "`GET $1,rR`", "Main GET $1,rR"),
    ("Main GET $1,«40»", "no special register", "`GET $1,rJ`", "Main GET $1,rJ"),
    ("Main FADD $1,$1,«1»", "takes a register", "put it in a register", "Main FLOT $2,1\n FADD $1,$1,$2"),
    ("Main JMP «$1»", "takes an address", "GO", "Main GO $0,$1"),
    ("Main JMP «1B»\n1H SWYM", "no `1H` comes before", "`1F`", "Main JMP 1F\n1H SWYM"),
    ("Main SWYM\n«ADD» $1,$2,$3", "statement is ignored", "column 1", "Main SWYM\n ADD $1,$2,$3"),
    ("Main SWYM\n«x» = 5", "no opcode", "`x IS 5`", "Main SWYM\nx IS 5"),
    ("Main SWYM\n«Loop»", "no opcode", "`IS @`", "Main SWYM\nLoop IS @"),
    ("Main SWYM 0;«comment»", "no opcode", "use `%`", "Main SWYM 0 %comment"),
    ("Main SWYM\n«.loop» SWYM", "is a comment", "begins with a letter", "Main SWYM\nloop SWYM"),
    ("Main SWYM\n«\x1b»[32m SWYM", "colour code", "plain text", "Main SWYM\n SWYM"),
    ("Main TRAP 0 «,Fputs,StdOut»", "for a comment", "remove the blank", "Main TRAP 0,Fputs,StdOut"),
    ("Main SET $1,2 «+ 3»", "taken for a comment", "remove the blank", "Main SET $1,2+3"),
    ('Main BYTE "Hi" «10 0»', "taken for a comment", "commas", 'Main BYTE "Hi",10,0'),
    ('Main BYTE "Hi«\\n»",0', "two characters", '`"text",#a`', 'Main BYTE "Hi",#a,0'),
    ('Main BYTE «""»', "an empty string", "write `0`", AS_PROPOSED),
    ("Main SET $1,«6//3»", "needs x less than y", "x/y", "Main SET $1,6/3"),
    ("Main GET $1,rJ\n«rJ» IS $2", "is redefined", "another name", "Main GET $1,rJ\nsaved IS $2"),
    ("Main GETA $1,«S»\n BYTE 1\nS BYTE 2", "not a multiple of 4", "`LOC (@+3)&-4`",
     "Main GETA $1,S\n BYTE 1\n LOC (@+3)&-4\nS BYTE 2"),
    (" LOC Data_Segment\n«Main» SWYM", "data segment", "`LOC #100`", " LOC Data_Segment\n LOC #100\nMain SWYM"),
    (" LOC #e8\n«Main» SWYM\n SWYM\n SWYM", "runs before `Main`", "`LOC #100`", "Main SWYM\n SWYM\n SWYM"),
    ("Main TRAP «Fputs»,StdOut", "second of three", "`TRAP 0,Fputs,StdOut`", "Main TRAP 0,Fputs,StdOut"),
    ("Main TRAP 0,StdOut,«Fputs»", "second of three", "`TRAP 0,Fputs,StdOut`", "Main TRAP 0,Fputs,StdOut"),
    ("Main PUT rJ,«300»", "up to 255", "SET a register", "Main SET $1,300\n PUT rJ,$1"),
    ("Main SWYM\n BSPEC 1\n OCTA «X»\n ESPEC\nX SWYM", "future reference", "before BSPEC",
     "Main SWYM\nX SWYM\n BSPEC 1\n OCTA X\n ESPEC"),
    ("Main JMP X\n BSPEC 1\n«X» OCTA 0\n ESPEC", "cuts the special data", "outside BSPEC",
     "Main JMP X\nX IS @\n BSPEC 1\n OCTA 0\n ESPEC"),
]
# fmt: on


@pytest.mark.parametrize(("source", "message", "hint", "mended"), ERRORS)
def test_a_mistake_gets_one_error_and_a_hint_that_mends_it(source, message, hint, mended):
    check(source, "error", message, hint, mended)


@pytest.mark.parametrize(("source", "message", "hint", "mended"), WARNINGS)
def test_what_mmixware_accepts_gets_one_warning_and_a_hint(source, message, hint, mended):
    check(source, "warning", message, hint, mended)


@pytest.mark.parametrize(
    ("source", "hint", "mended"),
    [
        (" SWYM", "label the first instruction `Main`", "Main SWYM"),
        ("Main\n SWYM", "put `Main` on the line of the first instruction", "Main SWYM"),
        ("Main JMP Loop\nLoop\n SWYM", "line 3 needs an instruction", "Main JMP Loop\nLoop SWYM"),
    ],
)
def test_a_label_that_is_missing_or_alone_gets_a_hint_that_mends_it(source, hint, mended):
    assert [hint in d.hint for d in diagnostics(whole(source)) if d.severity == "error"] == [True]
    assert diagnostics(whole(mended)) == ()


@pytest.mark.parametrize("operation", OPERATIONS.values(), ids=OPERATIONS)
def test_the_example_of_each_operation_assembles(operation):
    after = "\n ESPEC" if operation.name == "BSPEC" else "\n PREFIX :"
    source = whole(f" GREG @\nMain SWYM\nLabel SWYM\n {operation.name} {operation.example}{after}")
    assert diagnostics(source) == ()


def test_what_is_proposed_for_a_random_slip_assembles():
    rng, applied = random.Random(1), 0
    source = whole(
        "count IS $1\ntotal GREG 0\nMain SET count,9\nLoop ADD total,total,count\n"
        " PUSHJ $2,Sub:Work\n PBP count,Loop\n TRAP 0,Fputs,StdOut\n"
        " PREFIX Sub:\nsaved IS $0\nWork GET saved,:rJ\n BZ saved,Done\n JMP :Loop\n"
        " LDO saved,saved,8\nDone POP 0,0\n PREFIX :"
    )
    uses = [m.start() for m in re.finditer("[A-Za-z]", source) if " " in line_up_to(source, m)]
    for _ in range(SLIPS):
        at, letter = rng.choice(uses), rng.choice(["", "", *"AEIOSTUaeiostu"])
        slipped = source[:at] + letter + source[at + rng.randrange(2) :]
        found = diagnostics(slipped)
        if len(found) == 1 and re.search(r"did you mean `[^`]+`\?$", found[0].hint or ""):
            applied += 1
            assert diagnostics(with_proposal(slipped, found[0])) == (), str(found[0])
    assert applied > SLIPS / 3


def line_up_to(source, match):
    return source[: match.start()].rpartition("\n")[2]


def test_other_uses_of_an_undefined_symbol_are_listed():
    assert "(also used on line 3)" in diagnostics(whole("Main JMP Lop\n JMP Lop"))[0].message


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
