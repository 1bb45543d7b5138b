"""The Pygments lexer."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String

from mmix.assembler.highlighting import MmixalLexer


def tokens(text):
    return [pair for pair in MmixalLexer().get_tokens(text) if pair[1].strip()]


def test_each_field_has_its_kind():
    assert tokens("1H ADD $1,Größe→+#f,';'; BYTE \"a b\",Halt the rest; SWYM") == [
        *((Name.Label, "1H"), (Keyword, "ADD"), (Name.Variable, "$1"), (Punctuation, ",")),
        *((Name, "Größe→"), (Operator, "+"), (Number.Hex, "#f"), (Punctuation, ",")),
        *((String.Char, "';'"), (Punctuation, ";"), (Keyword.Pseudo, "BYTE"), (String, '"a b"')),
        *((Punctuation, ","), (Name.Builtin, "Halt"), (Comment.Single, "the rest; SWYM")),
    ]


@pytest.mark.parametrize(
    ("line", "kind"),
    [("% ADD $1", Comment.Single), ("%! bound 5m", Comment.Preproc), ('# 3 "a"', Comment.Preproc)],
)
def test_a_comment_or_a_directive_is_one_token(line, kind):
    assert tokens(line) == [(kind, line)]


@given(st.lists(st.sampled_from([*" \t\r\n;,'\"%#$1Hx→", "ADD", " BYTE "])).map("".join))
def test_no_character_is_lost_or_repeated(text):
    found = list(MmixalLexer().get_tokens_unprocessed(text))
    assert "".join(piece for _, _, piece in found) == text
    assert all(text.startswith(piece, at) for at, _, piece in found)
