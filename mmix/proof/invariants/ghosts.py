"""Choosing the events that a proof keeps account of."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from mmix.proof.deriving.blocks import cut_points, nests, registers_in, stepped_registers, uses
from mmix.proof.deriving.derivation import Study
from mmix.proof.deriving.events import Key, Keys, as_event
from mmix.proof.deriving.facts import Fact
from mmix.proof.invariants.states import Samples
from mmix.proof.trusted.counters import Counter
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.memory import FieldPlace
from mmix.proof.trusted.paths import Event, Model


def for_halting(study: Study, facts: Sequence[Fact], pool: Iterable[Iterable[Fact]]) -> list[Fact]:
    """Further facts, so that every loop has a site that runs only so often.

    They come from the first part of the pool that has any to offer.
    """
    more: list[Fact] = []
    events: list[Fact] = []
    parts = iter(pool)
    while True:
        bounded = {site for f in (*facts, *more) if f.ghost for site in f.inequality.counts}
        loop = study.flow.loop_avoiding(bounded)
        on_loop = {Site(at) for at in loop}
        for at, there in zip(loop, loop[1:] + loop[:1], strict=True):
            on_loop |= {e.sites[-1] for e in study.flow.leaving[at] if e.target == there}
        fact = next((f for f in events if on_loop & f.inequality.counts.keys() - bounded), None)
        if fact is not None:
            more.append(fact)
        elif loop and (part := next(parts, None)) is not None:
            events += sorted((fact for fact in part if fact.ghost), key=lambda fact: fact.price)
        else:
            return more


def _contains(whole: Event, part: Event) -> bool:
    return whole.kind == part.kind and set(part.keys) <= set(whole.keys)


class Ghosts(NamedTuple):
    """A model with its cuts and its events, the reader's own first."""

    model: Model
    sites: list[set[Site]]
    """For each of its ghosts, where its claim must be shown."""
    stages: dict[int, frozenset[tuple[bool, str]]]
    """The events that tell the stages in the life of a record; the rest only serve a fact.

    With each, what happens to the record then: whether a store, and in which slot.
    """


def _stages(model: Model, keys: Keys, facts: Sequence[Fact]) -> list[Event]:
    """Where lines make the same access to a link, or a fact's lines any; but for mere sweeps."""
    links, stepped = uses(model, branches=False).places, stepped_registers(model.flow)

    nest = nests(model.flow)

    def phase(site: Site, place: FieldPlace) -> int | None:
        is_link = any(slot in links for slot, _ in model.memory.pieces(place))
        return nest[site.address] if is_link else None

    def is_sweep(key: Key) -> bool:
        reads_input = any(place in model.memory.inputs for _, place in key.accesses)
        is_stepped = key.is_orderly and registers_in(key.term) <= stepped[key.site.address]
        return key.kind == "vertex" and is_stepped and not reads_input

    cells = {keys.stretch[Site(at)] for at, p in model.memory.places.items() if p.kind == "cell"}
    busy = {
        (k.site, k.term): k for k in keys.singles if k.accesses or keys.stretch[k.site] in cells
    }
    groups = keys.alike(phase)
    for event in (fact.event for fact in facts if fact.event):
        if all(key in busy for key in event.keys) and not any(
            _contains(as_event(g), event) for g in groups
        ):
            groups.append(tuple(busy[key] for key in event.keys))
    return [as_event(group) for group in groups if not all(map(is_sweep, group))]


def _with_outers(counter: Counter | None) -> list[Counter]:
    return [*_with_outers(counter.outer), counter] if counter else []


def ghosts(study: Study, facts: Sequence[Fact], own: Sequence[Event]) -> Ghosts:
    """Of two stages that no cut can tell apart, one is enough."""
    assert study.model is not None and study.keys is not None
    often = {at: int(study.table.sites[Site(at)].sum()) for at in study.flow.instructions}
    model = replace(study.model, cuts=cut_points(study.flow, often))
    stages = [*own, *_stages(model, study.keys, facts)]
    events = list(dict.fromkeys(stages))
    sites: dict[Event, set[Site]] = {}
    for wanted in sorted((fact.event for fact in facts if fact.event), key=lambda e: -len(e.keys)):
        event = next((event for event in events if _contains(event, wanted)), wanted)
        events += [] if event in events else [event]
        sites.setdefault(event, set()).update(site for site, _ in wanted.keys)
    samples = Samples(replace(model, events=events), study.traces[:120])
    histories = {
        event: (event.kind, *(states.table(f"ran{k}").tobytes() for states in samples.at.values()))
        for k, event in enumerate(events)
    }
    staged = {histories[event] for event in stages}
    chosen = {histories[e]: e for e in (*events[::-1], *sites, *own) if histories[e] in staged}
    kept = [event for event in events if event in (*own, *sites, *chosen.values())]
    accesses = {(key.site, key.term): key.accesses for key in study.keys.singles}

    def touches(event: Event) -> frozenset[tuple[bool, str]]:
        keys = (key for e in events if histories[e] == histories[event] for key in e.keys)
        made = (access for key in keys for access in accesses.get(key, ()))
        return frozenset((is_store, place.name) for is_store, place in made)

    numbers = {k: touches(e) for k, e in enumerate(kept) if e in (*own, *chosen.values())}
    counters = list(dict.fromkeys(c for fact in facts for c in _with_outers(fact.counter)))
    wanted_at = [*(sites.get(e, set()) for e in kept), *(set(c.sites) for c in counters)]
    return Ghosts(replace(model, events=kept, counters=counters), wanted_at, numbers)
