"""The report of `mmix prove`: the program with its frequencies, the facts, the arithmetic."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping

from rich.console import RenderableType
from rich.text import Text

from mmix.analysis.check.lines import line_number
from mmix.image import IO_FILE
from mmix.program.formula import Number, linear_text
from mmix.program.polynomial import ONE, Polynomial, combination
from mmix.program.wording import plural
from mmix.proof.deriving.derivation import Derivation, Study
from mmix.proof.deriving.linear_program import Weighted
from mmix.proof.obstacles import Obstacle, scene_text
from mmix.proof.result import Proof
from mmix.proof.trusted.arithmetic import dearest_ways, mems, reduced
from mmix.proof.trusted.flow import Site
from mmix.proof.wording import in_letters, listed
from mmix.report.check import failure_report
from mmix.report.text import caveat_lines, page_width, prints, styled, table

Letters = Mapping[Site, Polynomial]


def _lines(*lines: Text) -> Text:
    return Text("\n").join(lines)


def _sentence(text: str, style: str = "", indent: str = "") -> Text:
    width = page_width() - len(indent)
    lines = textwrap.wrap(text, width, break_on_hyphens=False, break_long_words=False)
    return _lines(*(styled(indent + line, style) for line in lines))


def _total(letters: Letters, counts: Mapping[Site, Number], constant: Number = 0) -> str:
    parts = [(x, letters[site]) for site, x in counts.items() if site in letters]
    total = combination([*parts, (constant, {ONE: 1})])
    return linear_text(dict(sorted(total.items(), key=lambda x: (x[0] == ONE, len(x[0]), x[0]))))


def _multiple(weight: Number, text: str) -> str:
    """3A, or 3(A-B), or (A-B)."""
    return linear_text({text if text.isalpha() else f"({text})": weight})


def _listing(study: Study, letters: Letters) -> RenderableType:
    rows = [
        (
            line_number(study.program, at),
            statement.label,
            statement.opcode,
            statement.operands,
            _total(letters, {Site(at): 1}),
            statement.comment.expandtabs(),
        )
        for at, statement in study.program.code.items()
        if statement.place.file != IO_FILE or Site(at) in letters
    ]
    return table((">line", "label", "op", "operands", "times", "remarks"), rows)


def _facts(proof: Proof, letters: Letters) -> RenderableType:
    formulas = [
        f"{_total(letters, counts)} ≤ {linear_text(limit)}"
        for counts, limit in (fact.inequality for fact in proof.derivation.facts)
    ]
    rows = [
        (formulas[k] if k < len(formulas) else "", claim, "proved" if proved else "tested")
        for k, (_, claim, proved) in enumerate(proof.facts)
    ]
    return table(("fact", "in words", "status"), rows)


def _arithmetic(found: Derivation, study: Study, weighted: Weighted, letters: Letters) -> Text:
    """The mems are the facts' left sides, less some frequencies, which cannot be negative."""
    flow, facts = study.flow, [(weight, fact.inequality) for weight, fact in weighted.facts]
    left = reduced(study.costs, facts)
    rest = dearest_ways(flow, left)
    spared: dict[str, Number] = {}
    for edge in flow.edges:
        onward = [at for at in (edge.target, edge.callee) if at is not None]
        if all(at in rest for at in onward):
            taken = sum(left.get(site, 0) for site in edge.sites) + sum(
                map(rest.__getitem__, onward)
            )
            frequency = _total(letters, {edge.sites[-1]: 1})
            spared[frequency] = spared.get(frequency, 0) + rest[edge.source] - taken
    terms = [_multiple(x, _total(letters, fact.counts)) for x, fact in facts if fact.counts]
    named = study.claim[1] if study.claim else {}
    terms += [_multiple(1, _total(letters, named))] if named else []
    terms += [str(rest[flow.entry])] if rest[flow.entry] else []
    sums = " + ".join(terms).replace("+ -", "- ") or "0"
    less = "".join(f" - {_multiple(x, text)}" for text, x in spared.items() if x and text != "0")
    lines = [f"mems = {_total(letters, mems(flow))}"]
    if less:
        lines += (f"     = {sums}{less}", f"     ≤ {sums}, as no frequency is negative")
    elif "(" in sums:
        lines.append(f"     = {sums}")
    lines.append(f"     ≤ {linear_text(found.derived or {})}, by the facts.")
    if found.oops is not None:
        lines.append(f"oops ≤ {linear_text(found.oops)}, in the same way.")
    if found.sharper is not None:
        lines.append(
            f"Finer facts, which are only tested, give mems ≤ {linear_text(found.sharper)}."
        )
    return _lines(*map(styled, lines))


def _answer(proof: Proof) -> str:
    if not proof.proved_problems:
        return "The answer is tested, not proved." if proof.answer else ""
    proved = f"The answer to {listed(proof.proved_problems)} is proved too."
    problems = (problem.name for problem in proof.derivation.program.problems)
    tested = [name for name in problems if name not in proof.proved_problems]
    return f"{proved} The answer to {listed(tested)} is tested, not proved." if tested else proved


def _obstacle(obstacle: Obstacle) -> Iterator[Text]:
    if obstacle.scenes:
        yield styled("The solver could not rule this out:")
    for scene in obstacle.scenes:
        yield _sentence(scene_text(scene), indent="  ")
    if obstacle.advice:
        yield _sentence(obstacle.advice)


def _verdict(proof: Proof) -> Iterator[Text]:
    program = proof.derivation.program
    bound = program.bound.text if program.bound else linear_text(proof.derived or {})
    reason = f"{proof.reason[0].upper()}{proof.reason[1:]}." if proof.reason else ""
    if proof.verdict == "proved":
        garbage = "whatever its work fields hold at first"
        if program.kind.noun == "array":
            garbage = "whatever its keys"
        yield _sentence(
            f"PROVED. On every {program.kind.noun} that fits in memory, {garbage}, "
            f"{program.name} halts within {bound} mems, and every access stays within its records.",
            "green",
        )
        yield _sentence(f"The proof has {plural(proof.invariants, 'invariant')}. {_answer(proof)}")
    elif proof.verdict == "conditional":
        runs = plural(proof.tested, "run")
        tested = sum(not fact.proved for fact in proof.facts)
        yield _sentence(
            f"CONDITIONAL. mems ≤ {bound} follows from the facts, but {tested} of them "
            f"{'has' if tested == 1 else 'have'} only been tested, in {runs}. {reason}",
            "yellow",
        )
        yield from _obstacle(proof.obstacle) if proof.obstacle else ()
    elif proof.verdict == "open":
        yield _sentence(f"OPEN. The bound is neither proved nor refuted. {reason}", "yellow")
    else:
        yield _sentence(f"REFUTED. {reason}", "bold red")
    yield from caveat_lines(proof.caveats)
    if proof.refutation is not None and proof.refutation.failure is not None:
        yield from failure_report(proof.refutation, proof.refutation.failure)


@prints(Proof)
def proof_blocks(proof: Proof) -> Iterator[RenderableType]:
    """The verdict comes last, where it stays in sight."""
    found = proof.derivation
    program, study = found.program, found.study
    yield styled(f"{program.name}: {program.title}" if program.title else program.name, "bold")
    if study is not None and found.weighted is not None:
        counted = [site for fact in found.facts for site in fact.inequality.counts]
        letters = in_letters(
            study.flow,
            [s for s in counted if s.address in study.flow.instructions],
            (*program.variables, *program.image.symbols),
        )
        yield _listing(study, letters)
        if proof.facts:
            yield _facts(proof, letters)
        yield _arithmetic(found, study, found.weighted, letters)
    yield _lines(*_verdict(proof))
