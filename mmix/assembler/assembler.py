"""The one pass over a source: for each statement align, evaluate, define the label, and emit.

A statement with an error still defines its label and takes up room, and a value that cannot be
had is BROKEN, which silences whatever depends on it. So one slip makes one error.
"""

from __future__ import annotations

from contextlib import suppress

from mmix.assembler import field_checks, hints
from mmix.assembler.encoding import Encoder
from mmix.assembler.expressions import Evaluator
from mmix.assembler.includes import Includes
from mmix.assembler.labels import Labels
from mmix.assembler.listing import AssemblyListing
from mmix.assembler.opcode_guesses import guess_opcode
from mmix.assembler.operations import OPERATIONS, SPECIAL_MODE, UNLABELLED, Operation
from mmix.assembler.output import Output
from mmix.assembler.registers import Globals
from mmix.assembler.report import Mistake, Reporter, SourceSpan, Span, quoted
from mmix.assembler.source import Fields, SourceLine, SourceText, readable, statements
from mmix.assembler.symbols import (
    BROKEN,
    FUTURE,
    PURE,
    REGISTER,
    Entry,
    ExpressionValue,
    Mention,
    SymbolTable,
)
from mmix.assembler.syntax import BadSyntax, Parser
from mmix.assembler.undefined import IO_ROUTINES, Undefined
from mmix.errors import did_you_mean
from mmix.image import IO_FILE, IO_PATH, Statement
from mmix.isa import MASK

_UNKNOWN = ExpressionValue(0, BROKEN)


class Assembler:
    """Assembles one source."""

    def __init__(self, source: SourceText, listing: AssemblyListing | None, expand: bool) -> None:
        self.source, self._listing = source, listing
        self.report = Reporter(source.name, listing)
        self.symbols = SymbolTable()
        self.output = Output(source.files, listing)
        self.registers = Globals()
        self.statements: list[Statement] = []
        self.statement_lines: list[SourceLine] = []
        """The line of each of the statements; kept only along with the symbols' mentions."""
        self._parser = Parser()
        self._includes = Includes(list(source.texts), self.report)
        self._undefined = Undefined(self.symbols, self.report, self._includes.missing)
        self._evaluator = Evaluator(self.symbols, self._undefined, self.report)
        self._encoder = Encoder(self.output, self.registers, self.report, expand)
        self._labels = Labels(self.symbols, self.output, self._encoder, self.report)
        self._bspec: SourceSpan | None = None
        self._may_overlap = False
        self._extents: list[tuple[int, int, SourceSpan]] = []
        """Where each statement put its bytes; kept only if there may be several files."""

    def run(self, adds_io: bool = False) -> None:
        """Assemble every line, and with `adds_io` the io library too if it is needed.

        The errors are in `report`.
        """
        self._may_overlap = adds_io or len(self.source.texts) > 1
        for line in self.source:
            self.report.line = self.output.line = line
            if self._listing:
                self._listing.begin_line(line.text)
            self._line(line)
            if self._listing:
                self.output.list_bytes()
                self._listing.end_line()
            if adds_io and self.source.is_last(line) and self._lacks_io():
                self.source.append(IO_FILE, IO_PATH.read_bytes())
                adds_io = False
        self._conclude()

    def _lacks_io(self) -> bool:
        """Whether a routine of the io library is used, and not defined."""
        entries = self.symbols.entries
        return any(entries[name].value.kind is FUTURE for name in IO_ROUTINES if name in entries)

    def _line(self, line: SourceLine) -> None:
        if self._includes.handle(line.text):
            return
        if line.text.startswith((".", "$", "@", "\x1b")):
            field_checks.warn_of_lost_line(line.text, self.report)
        for fields in statements(line.text):
            try:
                field_checks.check(fields, line.text, self.symbols)
            except Mistake as mistake:
                self._note(mistake)
                self._skip_malformed(fields)
                return
            if fields.opcode:
                self._statement(fields)
            else:
                field_checks.warn_of_lone_label(fields, self.report)
                self._ignore_label(fields)

    def _note(self, mistake: Mistake) -> None:
        self.report.error(mistake.message, self.report.here(mistake.span), mistake.hint)

    def _ignore_label(self, fields: Fields) -> None:
        label, at = fields.label, fields.label_at
        site = self.report.here((at, at + len(label)))
        self._undefined.ignored[self.symbols.full_name(label)] = site

    def _skip_malformed(self, fields: Fields) -> None:
        """Suppress later errors about what a malformed statement was meant to define or place."""
        is_indented_label = not fields.label and fields.opcode not in OPERATIONS
        if is_indented_label:
            self._define_as_broken(fields.opcode.removesuffix(":"), fields.opcode_at)
        else:
            self._define_as_broken(fields.label, fields.label_at)
        guess, _ = guess_opcode(fields, self.symbols) or (None, None)
        if guess == "PREFIX :":
            self.symbols.prefix = ""
        if {fields.label.upper(), fields.operands, guess} & {"LOC", "GREG"}:
            self._encoder.is_unsure = True

    def _define_as_broken(self, label: str, at: int) -> None:
        with suppress(Mistake):
            if label and field_checks.is_label(label):
                entry = self.symbols.find(label, (at, at))
                if entry.value.kind is FUTURE:
                    self._labels.define(label, at, _UNKNOWN)

    def _statement(self, fields: Fields) -> None:
        operation, output = self._operation(fields), self.output
        if fields.label and operation.name in UNLABELLED:
            fields = self._drop_label(fields, operation)
        start = output.location = (output.location + operation.alignment - 1) & (
            MASK + 1 - operation.alignment
        )
        self._evaluator.mentioned = []
        try:
            succeeded = self._perform(operation, fields)
        except Mistake as mistake:
            self._note(mistake)
            succeeded = False
        if not succeeded:
            self._skip(operation, fields, start)
        elif fields.comment:
            field_checks.warn_of_lost_operands(fields, self.report)
        if succeeded and "\\" in fields.operands:
            field_checks.warn_of_escape(fields, self.report)
        self._record(operation, fields, start)

    def _operation(self, fields: Fields) -> Operation:
        opcode, at = fields.opcode, fields.opcode_at
        if operation := OPERATIONS.get(opcode):
            return operation
        hint = did_you_mean(opcode.upper(), "opcodes are written in capitals; did you mean `{}`?")
        self._note(Mistake(f"unknown opcode {quoted(opcode)}", (at, at + len(opcode)), hint))
        return OPERATIONS[opcode.upper()]

    def _drop_label(self, fields: Fields, operation: Operation) -> Fields:
        span = fields.label_at, fields.label_at + len(fields.label)
        listed = f"label field of `{operation.name}' instruction is ignored"
        self.report.warn(f"{operation.name} ignores its label", span, None, listed)
        self._ignore_label(fields)
        return fields._replace(label="")

    def _skip(self, operation: Operation, fields: Fields, start: int) -> None:
        """Pass over a statement that failed."""
        self._define_as_broken(fields.label, fields.label_at)
        if operation.name in ("LOC", "GREG"):
            self._encoder.is_unsure = True
        elif operation.name == "BSPEC":
            self.output.begin_special(0)
        elif operation.form or not operation.patterns:
            self.output.location = (start + max(4, operation.alignment)) & MASK

    def _record(self, operation: Operation, fields: Fields, start: int) -> None:
        if operation.name == "LOC":
            start = self.output.location
        size = (self.output.location - start) & MASK
        label, opcode, operands, comment = fields[:4]
        names = [entry.name for entry in self._evaluator.mentioned if not entry.is_local]
        if not (self.report.line.text.isascii() and self.symbols.prefix.isascii()):
            label, operands, comment, *names = map(readable, (label, operands, comment, *names))
        if size and self._may_overlap:
            span = fields.opcode_at, fields.opcode_at + len(opcode)
            self._extents.append((start, start + size, self.report.here(span)))
        if self.symbols.mentions is not None:
            self.statement_lines.append(self.report.line)
        place = self.report.line.place
        self.statements.append(
            Statement(place, label, opcode, operands, comment, start, size, tuple(names))
        )

    def _perform(self, operation: Operation, fields: Fields) -> bool:
        """Carry out a statement. False means that it depends on an error noted elsewhere."""
        if self.output.special is not None and operation.name not in SPECIAL_MODE:
            span = fields.opcode_at, fields.opcode_at + len(fields.opcode)
            self.output.end_special()
            message = f"{operation.name} cannot stand between BSPEC and ESPEC"
            raise Mistake(message, span, "put ESPEC before it")
        values, spans = self._operands(fields)
        pattern = _pattern(operation, len(values), fields)
        register = self._allocate(values[0], spans[0]) if operation.name == "GREG" else 0
        if fields.label:
            self._define(operation, fields, values, register)
        if not self._are_usable(operation, pattern, values, spans):
            return False
        if operation.form:
            self._encoder.instruction(operation, pattern, values, spans)
        elif not pattern:
            self._encoder.data(operation, values, spans)
        else:
            self._encoder.check_kind(operation, "XYZ", pattern, values[0], spans[0])
            self._pseudo_operation(operation.name, values[0], spans[0], register)
        return True

    def _operands(self, fields: Fields) -> tuple[list[ExpressionValue], list[Span]]:
        try:
            operands = self._parser.parse(fields.operands, fields.operands_at)
        except BadSyntax as error:
            raise hints.syntax_mistake(error, fields, self.report.line.text) from None
        evaluate, location = self._evaluator.evaluate, self.output.location
        values = [evaluate(operand, location) for operand in operands]
        return values, [operand[1:] for operand in operands]

    def _allocate(self, value: ExpressionValue, span: Span) -> int:
        return 0 if value.kind is BROKEN else self.registers.allocate(value.number, span)

    def _define(
        self, operation: Operation, fields: Fields, values: list[ExpressionValue], register: int
    ) -> None:
        value = ExpressionValue(self.output.location)
        if operation.name == "IS":
            value = values[0]
        elif operation.name == "GREG":
            value = ExpressionValue(register, REGISTER) if register else _UNKNOWN
        if value.kind is FUTURE:
            return
        entry = self._labels.define(fields.label, fields.label_at, value)
        entry.is_label = operation.name not in ("IS", "GREG")
        for k, operand in enumerate(values):
            if operand.kind is FUTURE and operand.entry is entry:
                # A statement may refer to its own label, but in `2H JMP 2F` the next 2H is meant.
                values[k] = self.symbols.find(fields.label, (0, 0)).value
                self._redirect_uses(entry, values[k].entry or entry)
        if self._listing and operation.name in ("IS", "LOC"):
            self._listing.equivalent(value.number, value.kind is REGISTER)

    def _redirect_uses(self, label: Entry, meant: Entry) -> None:
        """Correct the mentions of the current line's own label among its operands."""
        mentions = self.symbols.mentions or []
        for k in reversed(range(len(mentions))):
            entry, site = mentions[k]
            if site.line is not self.report.line:
                return
            if entry is label and label.defined_at and site.span > label.defined_at.span:
                mentions[k] = Mention(meant, site)

    def _are_usable(
        self, operation: Operation, pattern: str, values: list[ExpressionValue], spans: list[Span]
    ) -> bool:
        usable = True
        for k, (_, kind, entry) in enumerate(values):
            if kind is BROKEN:
                usable = False
            elif kind is FUTURE and entry and operation.name not in ("PREFIX", "ESPEC"):
                if operation.name == "OCTA" or pattern[k : k + 1] == "a":
                    self._undefined.awaited(entry, self.report.here(spans[k]))
                else:
                    self._undefined.needed(entry, spans[k])
                    usable = False
        return usable

    def _pseudo_operation(
        self, name: str, value: ExpressionValue, span: Span, register: int
    ) -> None:
        if name == "LOC":
            self.output.location = value.number
        elif name == "PREFIX":
            if value.entry is None or value.entry.is_local:
                raise Mistake("PREFIX takes a symbol", span, "`PREFIX :` ends a prefix")
            self.symbols.prefix = value.entry.name
        elif name == "GREG" and self._listing:
            self._listing.base(register, value.number)
        elif name == "LOCAL":
            self.registers.locals.append((value.number, self.report.here(span)))
            if self._listing:
                self._listing.equivalent(value.number, True)
        elif name == "BSPEC":
            if value.number > 0xFFFF:
                listed = "operand of `BSPEC' doesn't fit in two bytes"
                self.report.warn("BSPEC takes a number up to 65,535", span, None, listed)
            self.output.begin_special(value.number & 0xFFFF)
            self._bspec = self.report.here(span)
        elif name == "ESPEC":
            self.output.end_special()

    def _conclude(self) -> None:
        self._undefined.conclude()
        if not self._encoder.is_unsure:
            self._check_overlap()
        first = self.registers.first
        for register, site in self.registers.locals:
            if register >= first:
                message = f"${register} cannot be local, since the global registers reach ${first}"
                self.report.error(message, site, "use fewer GREGs, or fewer local registers")
        if self._bspec and self.output.special is not None:
            self.report.warn("no ESPEC follows this BSPEC", self._bspec)
        main = self.symbols.main
        is_placed = main.value.kind is PURE and not self._encoder.is_unsure
        flaw = is_placed and hints.bad_start(main.value.number, self.statements)
        if flaw and main.defined_at:
            hint = "put `LOC #100` before the instructions, and `LOC Data_Segment` before the data"
            self.report.warn(flaw, main.defined_at, hint)

    def _check_overlap(self) -> None:
        """Two files that use the same addresses would be combined by exclusive or."""
        reach: dict[str, tuple[int, SourceSpan]] = {}
        for start, end, site in sorted(self._extents):
            for part, (other_end, other) in reach.items():
                if start < other_end and part != site.line.part:
                    first, last = sorted((site, other), key=lambda each: each.line.position)
                    hint = "an appended file goes on from @, so remove its LOC or move it higher"
                    if last.line.part == IO_FILE:
                        first, last, hint = last, first, "`--with io` takes #3c000 to #3cfff"
                    message = f"#{start:x} is already taken by {first.seen_from(last)}"
                    self.report.error(message, last, hint)
                    return
            reach[site.line.part] = max(reach.get(site.line.part, (0, site)), (end, site))


def _pattern(operation: Operation, count: int, fields: Fields) -> str:
    """The kinds of `count` operands; empty for a list of data."""
    for pattern in operation.patterns:
        if len(pattern) == count:
            return pattern
    if operation.patterns:
        raise hints.count_mistake(operation, count, fields)
    return ""
