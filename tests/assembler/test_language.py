"""MMIXAL as Knuth specifies it. The expected words are worked out from the opcode chart."""

import pytest

from mmix.assembler import assemble
from mmix.image import Place, Symbol

DATA = 0x2000000000000000


def memory(image, address, size):
    for start, data in image.chunks:
        if start <= address < start + len(data):
            return bytes(data[address - start : address - start + size])
    return b""


def words(*lines, expand=False):
    """The tetrabytes assembled from #100 on."""
    image = assemble("\n".join([" LOC #100", "Main IS @", *lines]), expand=expand)
    assert image.warnings == ()
    return memory(image, 0x100, 1000).hex(" ", 4)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1+2*3", 7),
        ("1<<4+1<<8", 0x110),
        ("6|1&3^2", 5),
        ("10-3-2", 5),
        ("-1", 2**64 - 1),
        ("-1/2", 2**63 - 1),
        ("~0>>60", 15),
        ("1<<64", 0),
        ("17%5", 2),
        ("1//4", 2**62),
        ("#fF+'a'", 255 + 97),
        ("'''+';'+' '", 39 + 59 + 32),
        ("18446744073709551617", 1),
        ("9" * 5000, (10**5000 - 1) % 2**64),
        ("$10-$1", 9),
        ("@+(#300-@)&#1ff", 0x100),
        ("&Main", 1),
        ("7B", 0),
        ("Data_Segment+rJ+Fputs+ROUND_NEAR", DATA + 4 + 7 + 4),
    ],
    ids=lambda parameter: parameter[:20] if isinstance(parameter, str) else "",
)
def test_an_expression_has_the_value_that_the_definition_gives(expression, value):
    assert int(words(f" OCTA {expression}").replace(" ", ""), 16) == value


def test_expressions_of_one_shape_keep_their_own_symbols_and_constants():
    assert words("a IS 5", "b IS 7", " BYTE a*2+1,3*b+a,'+'*1+2,a*2-1") == "0b1a2d09"


@pytest.mark.parametrize(
    ("statement", "word"),
    [
        ("ADD $1,$2,$3", "20010203"),
        ("ADD $1,$2,3", "21010203"),
        ("SET $1,$2", "c1010200"),
        ("SET $1,1000", "e30103e8"),
        ("LDA $1,$2,8", "23010208"),
        ("LDO $1,$2", "8d010200"),
        ("NEG $1,5", "35010005"),
        ("FIX $1,ROUND_UP,$2", "05010202"),
        ("STCO 7,$2,$3", "b4070203"),
        ("PUSHJ 2,@-4", "f302ffff"),
        ("JMP @+#40000", "f0010000"),
        ("PUT rJ,$1", "f6040001"),
        ("UNSAVE $255", "fb0000ff"),
        ("POP 1,258", "f8010102"),
        ("TRAP 0,Fputs,StdOut", "00000701"),
        ("SWYM % it's a comment", "fd000000"),
    ],
)
def test_an_instruction_is_encoded_as_in_the_chart(statement, word):
    assert words(" " + statement) == word


def test_a_local_label_is_not_seen_by_its_own_statement():
    assert words("2H JMP 2F", "2H JMP 2B") == "f0000001 f1ffffff"
    assert words("1H OCTA 1F", "1H IS 5") == "00000000 00000005"


def test_a_symbol_is_seen_by_its_own_statement():
    assert words(" SWYM", "Here JMP Here") == "fd000000 f0000000"


def test_a_future_reference_may_turn_out_to_point_backward():
    assert words(" SWYM", " BZ $1,Back", " JMP Back", "Back IS Main") == (
        "fd000000 4301ffff f1fffffe"
    )


def test_a_local_label_can_count():
    assert words("9H IS 9B+1;9H IS 9B+1; TETRA 9B") == "00000002"


def test_data_is_aligned_and_a_string_is_a_list_of_characters():
    assert words(' BYTE "a;"+1,0; WYDE "b"; TETRA 1') == "613c0000 00620000 00000001"


def test_what_is_assembled_twice_into_one_place_is_combined_by_xor():
    assert words(" TETRA #ff0f", " LOC @-2", " WYDE #0ff0") == "0000f0ff"


def test_special_data_is_not_loaded_and_does_not_displace_what_follows():
    lines = " SWYM", " BSPEC 1", " TETRA 1,2", " ESPEC ignored", " LOC @+12", "X SWYM"
    image = assemble("\n".join((" LOC #100", "Main IS @", *lines)))
    assert [(at, data.hex()) for at, data in image.chunks] == [
        (0x100, "fd000000"),
        (0x110, "fd000000"),
    ]


def test_an_instruction_after_empty_special_data_is_loaded():
    assert words(" SWYM 0; BSPEC 1; ESPEC 0", " SWYM 1") == "fd000000 fd000001"


def test_the_nearest_base_address_is_used_and_equal_ones_share_a_register():
    lines = "a GREG 1000", "b GREG 1100", "c GREG 1000", " LDO c,1108", " LDO b,1099"
    assert words(*lines) == "8dfefd08 8dfdfe63"


def test_with_expansion_any_address_is_reached_through_register_255():
    assert words(" GREG 8", " LDO $2,1008", expand=True) == "e3ff03e8 8c02feff"
    assert words(" LDO $2,Data_Segment+8", expand=True) == "e0ff2000 ebff0008 8d02ff00"


def test_all_registers_from_32_up_can_be_global():
    assert assemble("Main SWYM\n" + " GREG 0\n" * 223).first_global == 32


def test_prefixes_nest_and_a_colon_leads_back_to_the_root():
    image = assemble("Main SWYM\n PREFIX A:\nx IS $1\n PREFIX B:\ny IS :A:x+1\n PREFIX :\nz IS 3")
    assert {name: symbol[:2] for name, symbol in image.symbols.items()} == {
        "Main": (0, False),
        "A:x": (1, True),
        "A:B:y": (2, True),
        "z": (3, False),
    }


def test_a_predefined_symbol_can_be_redefined():
    assert assemble("Main SWYM\nHalt IS 9").symbols["Halt"] == Symbol(9, False, 2)


def test_a_line_directive_changes_the_place_of_what_follows():
    image = assemble('Main SWYM\n# 13 "foo.mms"\n SWYM\n', "a.mms")
    assert image.places == {0: Place("a.mms", 1), 4: Place("foo.mms", 13)}


def test_lines_beyond_those_of_the_object_format_keep_their_numbers():
    image = assemble("Main SWYM\n" + "\n" * 70_000 + " SWYM\n", "a.mms")
    assert image.places[4] == Place("a.mms", 70_002)


def test_an_image_keeps_its_statements_and_source_lines():
    lines = [" LOC Data_Segment", "Pile LOC @+800", "k IS 8", "Main LDO $1,$2,k+k  Get it."]
    image = assemble("\n".join(lines), "a.mms")
    _, pile, _, main = image.statements
    assert (image.symbols["Pile"].value, pile.address, pile.size) == (DATA, DATA + 800, 0)
    assert main == (("a.mms", 4), "Main", "LDO", "$1,$2,k+k", "Get it.", DATA + 800, 4, ("k", "k"))
    assert list(image.sources["a.mms"]) == lines
