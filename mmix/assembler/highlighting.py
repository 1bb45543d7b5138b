"""A Pygments lexer for MMIXAL. It finds a line's fields as the assembler does."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, TypeAlias

from pygments.lexer import Lexer
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

from mmix.assembler.operations import OPERATIONS
from mmix.assembler.source import DIRECTIVE, LETTER, WORD, statements
from mmix.assembler.symbols import PREDEFINED

_Span: TypeAlias = tuple[int, int, Any]
"""Where a token begins and ends in its line, and its type."""

_OPERAND_TOKENS = (
    (r'"[^"]*"', String),
    (r"'.'", String.Char),
    (r"\$[0-9]+", Name.Variable),
    (r"[0-9][BF]", Name.Label),
    (r"#[0-9A-Fa-f]+", Number.Hex),
    (r"[0-9]+", Number.Integer),
    (rf"{LETTER}{WORD}*", Name),
    (r"@", Name.Builtin),
    (r"[,()]", Punctuation),
    (r"[-+*/%&|^~$<>]+", Operator),
)
_OPERAND = re.compile("|".join(f"({pattern})" for pattern, _ in _OPERAND_TOKENS))


class MmixalLexer(Lexer):
    """Knuth's assembly language for MMIX."""

    name = "MMIXAL"
    aliases = ("mmixal", "mmix", "mms")
    filenames = ("*.mms",)
    mimetypes = ("text/x-mmixal",)
    url = "https://www-cs-faculty.stanford.edu/~knuth/mmix.html"

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        done = 0
        for line in re.finditer(r"[^\r\n]+", text):
            # The assembler sees bytes, and every byte of a character beyond ASCII is a letter.
            for start, end, token in _spans(re.sub(r"[^\0-\xff]", "\xff", line[0])):
                start, end = line.start() + start, line.start() + end
                if done < start:
                    yield done, Text.Whitespace, text[done:start]
                if start < end:
                    yield start, token, text[start:end]
                done = end
        if done < len(text):
            yield done, Text.Whitespace, text[done:]


def _spans(line: str) -> Iterator[_Span]:
    done = 0
    for label, opcode, _, _, label_at, opcode_at, operands_at, end in statements(line):
        if label_at:
            yield label_at - 1, label_at, Punctuation
        yield label_at, label_at + len(label), Name.Label
        operation = OPERATIONS.get(opcode)
        token = Text if operation is None else Keyword if operation.form else Keyword.Pseudo
        yield opcode_at, opcode_at + len(opcode), token
        for found in _OPERAND.finditer(line, operands_at, end):
            token = _OPERAND_TOKENS[(found.lastindex or 1) - 1][1]
            is_predefined = found[0].removeprefix(":") in PREDEFINED
            yield *found.span(), Name.Builtin if is_predefined else token
        done = end
    if comment := line[done:].lstrip():
        is_directive = line.startswith("%!") or DIRECTIVE.match(line)
        yield (
            len(line) - len(comment),
            len(line),
            Comment.Preproc if is_directive else Comment.Single,
        )
