"""The single values that an invariant at one cut may speak of, and their linear relations.

Besides the registers, these are the program's variables in memory, the registers of its callers,
and the records that any of them selects as an index.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from mmix.proof.invariants.evaluation import Column
from mmix.proof.invariants.indexing import Index
from mmix.proof.invariants.linear import Quantity, Relation, quantity, relations
from mmix.proof.invariants.vocabulary import Content, Vocabulary, differ
from mmix.proof.trusted.terms import TRUE, Term, any_of

_MOST_CALLERS = 3


class Scalars:
    """`contents` are all of them; `stepped` are those that a loop may move through a table."""

    def __init__(self, words: Vocabulary, cut: int) -> None:
        self._words, self._model = words, words.model
        self._states = words.samples.at[cut]
        self._rows = self._states.rows(())
        self._numbers: dict[Term, int] = {
            f"${k}": k for k in self._model.registers if k in words.live[cut]
        }
        self.in_memory: list[Term] = [*words.variables, *self._callers()]
        own = [self._content(term) for term in (*self._numbers, *self.in_memory)]
        self.stepped: set[Term] = {*(f"${k}" for k in words.stepped[cut]), *self.in_memory}
        self._followed = {*(f"${k}" for k in words.followed.registers[cut]), *self.in_memory}
        self._quantities = {x.term: q for x in own if (q := self._quantity(x.term))}
        self.contents = [*own, *([self._content("rJ")] if self._model.flow.calls else ())]
        self.contents += {x.term: x for x in self._selected()}.values()
        self._pointers = {x.term for x in own if {"vertex", "arc"} & {*x.kinds}}
        self.factors = sorted({1, *(q.step for q in self._quantities.values() if q.step <= 4)})
        """By how much a number may go up for each event."""

    def _content(self, term: Term) -> Content:
        traces = (state.trace for state in self._states.states)
        return self._words.typed(term, zip(traces, self._rows.column(term).tolist(), strict=True))

    def _callers(self) -> Iterator[Term]:
        """The registers that matter in the outermost frames, where the same call made them."""
        depths = self._rows.column("depth").tolist()
        for frame in range(min(_MOST_CALLERS, *depths) if depths else 0):
            back, *others = set(self._rows.column(("site", frame)).tolist())
            kept = range(0 if others else self._model.flow.instructions[back - 4].X)
            yield from ((f"saved{k}", frame) for k in kept if k in self._words.live[back])

    def _quantity(self, term: Term, is_ghost: bool = False) -> Quantity | None:
        memory = self._model.memory
        bases: list[Term] = ["Workspace"] if memory.uses_workspace else []
        bases += ["Sent", memory.start] if memory.records else [memory.start]
        return quantity(self._rows, term, bases, is_ghost) if self._rows.count else None

    def _selected_by(self, term: Term, indices: Iterable[Index]) -> Iterator[Content]:
        for index in indices:
            content = self._content(index.at(self._quantities[term].term))
            if index.kind != "key" and index.kind in content.kinds and not content.is_number:
                yield content._replace(kinds=(index.kind,))
                self.stepped |= {content.term} if term in self.stepped else set()
                if index.kind == "cell" and index.base != "Workspace":
                    yield Content(index.base, ("cell",))

    def _selected(self) -> Iterator[Content]:
        """Vertices and cells; and where each array of the workspace begins.

        A number that is passed on, or kept in memory, was not at hand when it was used.
        """
        indexing = self._words.indexing
        for term in (term for term, q in self._quantities.items() if q.base == 0):
            seen = indexing.by_register[self._numbers[term]] if term in self._numbers else ()
            found = list(self._selected_by(term, seen))
            is_remote = self._model.flow.calls or term in self.in_memory
            if not found and is_remote and term in self._followed:
                found += self._selected_by(term, indexing.all)
            yield from found

    def _all_quantities(self) -> list[Quantity]:
        """The sizes, then the program's own, then the ghosts'. Later ones are given by earlier."""
        model = self._model
        sizes = ["N", "M"] if model.memory.records else ["N"]
        sizes += ["depth"] if model.flow.calls else []
        counts = [f"count{k}" for k, e in enumerate(model.events) if e.kind in ("vertex", "arc")]
        links = self._pointers - self.stepped
        quantities = [
            *(self._quantity(name, is_ghost=True) for name in sizes),
            *(q for term, q in self._quantities.items() if term not in links),
            *(self._quantity(name, is_ghost=True) for name in (*counts, *model.counted)),
        ]
        return [q for q in quantities if q]

    def relations(self) -> Iterator[tuple[Relation, bool]]:
        """The linear relations, each with whether it is about a counter or a program's number.

        Inequalities are sought only for the central numbers: the counters, and those that may
        affect an address or a counter.
        """
        model, quantities = self._model, self._all_quantities()
        numbers = {x: q.term for x, q in self._quantities.items() if x not in self._pointers}
        central = {term for x, term in numbers.items() if x in self._followed or model.counters}
        central |= {*model.counted}
        stepped = {term for x, term in numbers.items() if x in self.stepped}
        telling = {*central, *numbers.values(), *(["depth"] if self.in_memory else [])}
        for unless, chosen in self._contexts() if quantities else ():
            some = [q._replace(values=q.values[chosen]) for q in quantities]
            for found in relations(some, central, stepped, model.counted):
                is_telling = any(term in telling for term in found.about)
                if is_telling or central:
                    claim, cost = any_of(*unless, found.claim), found.cost + len(unless) / 2
                    yield found._replace(claim=claim, cost=cost), is_telling

    def _contexts(self) -> Iterator[tuple[list[Term], Column]]:
        """All the states; and those of each call, where a loop of a subroutine is counted."""
        yield [], self._rows.column(TRUE)
        if self._model.counters and self._rows.column("depth").all():
            backs = self._rows.column(back := ("site", ("-", "depth", 1)))
            for site in sorted(set(backs.tolist())) if backs.min() < backs.max() else ():
                yield [differ(back, site)], backs == site
