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


def _symbol(entry: Entry) -> Iterator[str]:
    definition = entry.defined_at
    is_given = definition.line.part == IO_FILE if definition else entry.value.kind is PURE
    if is_given and (text := meaning(entry.name)):
        yield text
    if (definition or not entry.is_local) and (stands_for := value(entry)):
        name = f"{entry.name[0]}H" if entry.is_local else readable(entry.name)
        yield f"`{name}` is {stands_for}."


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
        paragraphs += _symbol(mention.entry)
    elif fields.opcode_at <= offset <= fields.opcode_at + len(fields.opcode):
        paragraphs.append(meaning(fields.opcode))
    return "\n\n".join(filter(None, [*paragraphs, *_addresses(document, line)]))
