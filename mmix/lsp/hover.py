"""What is said of the word under the cursor, and of its line."""

from __future__ import annotations

from collections.abc import Iterator

from mmix.assembler.hints import show
from mmix.assembler.source import readable
from mmix.assembler.symbols import PURE, REGISTER, Entry
from mmix.image import IO_FILE, Image
from mmix.lsp.document import Document
from mmix.manual import describe

_MOST_BYTES = 16


def meaning(name: str) -> str | None:
    """What `mmix help` says of a name, as Markdown."""
    entry = describe(name)
    if entry is None:
        return None
    text = entry.meaning.replace("*", "\\*") + (f" Cost: {entry.cost}." if entry.cost else "")
    return f"`{entry.usage}`\n\n{text}"


def value(entry: Entry) -> str | None:
    """What a symbol stands for; None if it has no value."""
    number, kind, _ = entry.value
    if kind is REGISTER:
        return f"the register ${number}"
    if kind is not PURE:
        return None
    if entry.is_label:
        return f"the address #{number:x}"
    return " = ".join(dict.fromkeys((show(number), f"#{number:x}")))


def _symbol(document: Document, entry: Entry) -> Iterator[str]:
    definition = entry.defined_at
    if definition is None and (predefined := meaning(entry.name)) and entry.value.kind is PURE:
        yield predefined
    elif definition is None and entry.is_local:
        return
    elif stands_for := value(entry):
        name = f"{entry.name[0]}H" if entry.is_local else readable(entry.name)
        yield f"`{name}` is {stands_for}."
    if definition and definition.line.part == IO_FILE and document.assembler:
        above = document.assembler.source.texts[IO_FILE][: definition.line.place.line - 1]
        yield " ".join(line.removeprefix("% ") for line in _closing_comment(above))


def _closing_comment(lines: list[str]) -> list[str]:
    start = len(lines)
    while start and lines[start - 1].startswith("%"):
        start -= 1
    return lines[start:]


def _code(image: Image, address: int, size: int) -> str:
    for start, data in image.chunks:
        if start <= address < start + len(data):
            shown = bytes(data[address - start :][: min(size, _MOST_BYTES)]).hex(" ", -4)
            return shown + (" ..." if size > _MOST_BYTES else "")
    return ""


def _addresses(document: Document, line: int) -> Iterator[str]:
    for number, statement in document.statements():
        if number == line and statement.size:
            address, image = statement.address, document.image
            code = _code(image, address, statement.size) if image else ""
            yield f"`#{address:x}: {code}`" if code else f"`#{address:x}`"


def hover(document: Document, line: int, character: int) -> str:
    """Paragraphs of Markdown; empty in a comment."""
    fields, offset = document.fields_at(line, character)
    if fields is None or offset > fields.end:
        return ""
    paragraphs: list[str | None] = []
    if mention := document.mention_at(line, character):
        paragraphs += _symbol(document, mention.entry)
    elif fields.opcode_at <= offset <= fields.opcode_at + len(fields.opcode):
        paragraphs.append(meaning(fields.opcode))
    return "\n\n".join(filter(None, [*paragraphs, *_addresses(document, line)]))
