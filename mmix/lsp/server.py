"""The language server protocol, through pygls."""

from __future__ import annotations

import asyncio
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from mmix.assembler.report import SourceSpan
from mmix.assembler.source import readable
from mmix.errors import Diagnostic, Suggestion, printable
from mmix.image import IO_FILE, IO_PATH
from mmix.lsp import hover
from mmix.lsp.completion import complete
from mmix.lsp.document import Document, Range
from mmix.lsp.formatting import format_line
from mmix.version import __version__

_PAUSE = 0.01  # seconds without a change, so that a burst of keys costs one pass
_SEVERITIES = {"error": lsp.DiagnosticSeverity.Error, "warning": lsp.DiagnosticSeverity.Warning}


class Server(LanguageServer):
    """Keeps the latest pass over each open text."""

    def __init__(self) -> None:
        # Whole texts, because pygls would take a form feed for the end of a line in a change.
        super().__init__("mmix", __version__, lsp.TextDocumentSyncKind.Full)
        self.with_files: Sequence[str] = ()
        self.documents: dict[str, Document] = {}

    def document(self, uri: str) -> Document:
        """A text that the editor has not opened counts as empty."""
        opened = self.workspace.text_documents.get(uri)
        text, name = (opened.source, opened.path) if opened else ("", uri)
        if uri not in self.documents or self.documents[uri].text != text:
            others = [f for f in self.with_files if os.path.realpath(f) != os.path.realpath(name)]
            self.documents[uri] = Document(text, name, others)
        return self.documents[uri]

    def cursor(self, uri: str, position: lsp.Position) -> tuple[Document, int, int]:
        """The document, and the line and character there, whatever units the editor counts in."""
        document = self.document(uri)
        line = min(position.line, len(document.lines) - 1)
        text = document.lines[line] + "\n"  # pygls stops one short of the end
        at = lsp.Position(0, position.character)
        character = self.workspace.position_codec.position_from_client_units([text], at).character
        return document, line, min(character, len(text) - 1)

    def range(self, document: Document, span: Range) -> lsp.Range:
        text = document.lines[span.line] if span.line < len(document.lines) else ""
        units = self.workspace.position_codec.client_num_units
        return lsp.Range(*(lsp.Position(span.line, units(text[:k])) for k in span[1:]))

    def location(self, uri: str, site: SourceSpan) -> lsp.Location:
        document, file = self.document(uri), site.line.part
        line, start, end = span = document.range_of(site)
        if file == document.name:
            return lsp.Location(uri, self.range(document, span))
        path = IO_PATH if file == IO_FILE else Path(file).absolute()
        return lsp.Location(
            path.as_uri(), lsp.Range(lsp.Position(line, start), lsp.Position(line, end))
        )

    def diagnostic(self, document: Document, span: Range, found: Diagnostic) -> lsp.Diagnostic:
        message = found.message
        if found.file != document.name and found.file and found.line:
            message = f"{found.file}:{found.line}: {message}"
        message = printable(message) + (f"\nhint: {printable(found.hint)}" if found.hint else "")
        severity = _SEVERITIES[found.severity]
        return lsp.Diagnostic(self.range(document, span), message, severity, source="mmix")


server = Server()


def _markdown(text: str) -> lsp.MarkupContent:
    return lsp.MarkupContent(lsp.MarkupKind.Markdown, text)


@server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
async def did_open(params: lsp.DidOpenTextDocumentParams) -> None:
    await _publish(params.text_document.uri, params.text_document.version)


@server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
async def did_change(params: lsp.DidChangeTextDocumentParams) -> None:
    await _publish(params.text_document.uri, params.text_document.version)


async def _publish(uri: str, version: int) -> None:
    await asyncio.sleep(_PAUSE)
    opened = server.workspace.text_documents.get(uri)
    if opened and opened.version == version:
        document = server.document(uri)
        found = [server.diagnostic(document, *located) for located in document.diagnostics()]
        server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, found, version))


@server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
def did_close(params: lsp.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    server.documents.pop(uri, None)
    server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, []))


@server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix]))
def quick_fixes(params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    uri, fixes = params.text_document.uri, []
    document = server.document(uri)
    for span, found in document.diagnostics():
        is_chosen = params.range.start.line <= span.line <= params.range.end.line
        is_here = document.lines[span.line] == found.text
        if is_chosen and is_here and isinstance(found.hint, Suggestion):
            edit = lsp.TextEdit(server.range(document, span), found.hint.replacement)
            fix = lsp.CodeAction(
                f"Change to {found.hint.replacement}",
                lsp.CodeActionKind.QuickFix,
                [server.diagnostic(document, span, found)],
                is_preferred=True,
                edit=lsp.WorkspaceEdit({uri: [edit]}),
            )
            fixes.append(fix)
    return fixes


@server.feature(lsp.TEXT_DOCUMENT_HOVER)
def hovering(params: lsp.HoverParams) -> lsp.Hover | None:
    text = hover.hover(*server.cursor(params.text_document.uri, params.position))
    return lsp.Hover(_markdown(text)) if text else None


@server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
def definition(params: lsp.DefinitionParams) -> lsp.Location | None:
    uri = params.text_document.uri
    document, line, character = server.cursor(uri, params.position)
    mention = document.mention_at(line, character)
    site = mention and mention.entry.defined_at
    return server.location(uri, site) if site else None


@server.feature(lsp.TEXT_DOCUMENT_REFERENCES)
def references(params: lsp.ReferenceParams) -> list[lsp.Location]:
    uri = params.text_document.uri
    document, line, character = server.cursor(uri, params.position)
    if (mention := document.mention_at(line, character)) is None:
        return []
    left_out = None if params.context.include_declaration else mention.entry.defined_at
    sites = sorted(document.sites_of(mention.entry), key=lambda s: (s.line.position, s.span))
    return [server.location(uri, site) for site in sites if site != left_out]


@server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def outline(params: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol]:
    document, labels = server.document(params.text_document.uri), []
    for entry, site in document.mentions:
        is_here = site == entry.defined_at and site.line.part == document.name
        if is_here and entry.is_label and entry.name and not entry.is_local:
            where, kind = server.range(document, document.range_of(site)), lsp.SymbolKind.Function
            name = readable(entry.name)
            labels.append(lsp.DocumentSymbol(name, kind, where, where, hover.value(entry)))
    return labels


@server.feature(lsp.TEXT_DOCUMENT_COMPLETION)
def completion(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    document, line, character = server.cursor(params.text_document.uri, params.position)
    typed, choices = complete(document, line, character)
    replaced, kinds = server.range(document, typed), lsp.CompletionItemKind
    return [
        lsp.CompletionItem(
            choice.name,
            kind=kinds.Keyword if choice.is_opcode else kinds.Variable,
            detail=choice.detail,
            documentation=_markdown(choice.documentation) if choice.documentation else None,
            text_edit=lsp.TextEdit(replaced, choice.name),
        )
        for choice in choices
    ]


@server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
def formatting(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    document = server.document(params.text_document.uri)
    return [
        lsp.TextEdit(server.range(document, Range(k, 0, len(line))), formatted)
        for k, line in enumerate(document.lines)
        if (formatted := format_line(line)) != line
    ]


@server.feature("mmix/needsIo")
def needs_io(params: Any) -> bool:
    """Our own request: whether the text at `uri` is to be run with `--with io`."""
    assembler = server.document(params.uri).assembler
    return assembler is not None and IO_FILE in assembler.source.texts
