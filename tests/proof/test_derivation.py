"""Kirchhoff's law, the guessed facts, and the exact recheck. No solver is needed."""

from fractions import Fraction

import pytest

from mmix.analysis.preparation import load
from mmix.program.formula import parse_formula
from mmix.program.polynomial import expanded
from mmix.proof.deriving.derivation import derive
from mmix.proof.deriving.frequencies import frequency
from mmix.proof.prove import why_not
from mmix.proof.trusted.arithmetic import Inequality, at_most, implied_bound, mems
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.model import flow_graph
from mmix.proof.wording import in_letters


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("5m+17n", {"m": 5, "n": 17}),
        ("3(m+n)-n/2+0.25", {"m": 3, "n": Fraction(5, 2), "1": Fraction(1, 4)}),
        ("(n+1)^2-mn", {"n^2": 1, "n": 2, "1": 1, "m*n": -1}),
        ("½ lg(n) m", {"m*lg(n)": Fraction(1, 2)}),
        *((text, None) for text in ("min(5m,10^9)", "m/n", "2^n", "⌊n/2⌋", "lg(n-9)", "n^0.5")),
    ],
)
def test_a_formula_is_multiplied_out_exactly_or_not_at_all(text, terms):
    assert expanded(parse_formula(text, ["m", "n"])) == terms


def test_weights_that_leave_a_loop_unpaid_give_no_bound(image):
    program = load(image("degrees"))
    flow = flow_graph(program)

    def bound(*weights):
        labels = {"Clear": "n", "Fetch": "n", "Visit": "m"}
        facts = [
            Inequality({Site(program.image.symbols[x].value): 1}, {y: 1}) for x, y in labels.items()
        ]
        return implied_bound(flow, mems(flow), list(zip(weights, facts, strict=True)))

    assert bound(1, 1, 4) == {"m": 4, "n": 2}
    assert bound(1, 1, 4 - Fraction(1, 10**30)) is None
    assert bound(0, 2, 4) is None
    assert not at_most({"m": 4, "n": 2}, {"m": 4, "n": 2, "r": -1})


@pytest.mark.parametrize(
    "name",
    [
        "topological-array",
        "kosaraju-array",
        "gabow-linked",
        "Gabow",
        "topological",
        "W",
        "T-recursive",
    ],
)
def test_the_claim_follows_from_facts_that_hold_in_every_run(image, few_runs, name):
    program, runs = few_runs(image(name))
    found = derive(program, runs)
    assert found.gives_claim
    bound = {term: parse_formula(term, program.variables) for term in found.derived}
    for run in runs:
        assert run.verdict.ok
        assert run.counts.mems <= sum(x * run.evaluate(bound[t]) for t, x in found.derived.items())


def test_a_bound_may_use_roots_and_named_counts(few_runs):
    assert derive(*few_runs("Q", "3m+5n-r")).derived == {"m": 3, "n": 5, "r": -1}
    assert derive(*few_runs("TZ-A", "3m+8n-c")).derived == {"m": 3, "n": 8, "c": -1}


def test_the_letters_give_every_frequency(few_runs):
    program, runs = few_runs("D-recursive", count=5)
    letters = in_letters(flow_graph(program), [], ["A"])
    sites = {next(iter(x)): site for site, x in letters.items() if list(x.values()) == [1]}
    assert "A" not in sites
    for run in runs:
        for site, formula in letters.items():
            assert frequency(run, site) == sum(
                x * frequency(run, sites[k]) for k, x in formula.items()
            )


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (
            "Done     TRAP",
            "Done GETA x,@+8; GO x,x,0; TRAP",
            "line 43, where control goes after GO",
        ),
        ("Done     TRAP", "Done PUT rA,0; TRAP", "line 43, PUT rA may enable trips"),
        (
            "SET   k,0",
            "GETA k,S3; LDTU x,k,0; STTU x,k,0",
            "line 26, this instruction stores into the code",
        ),
        (
            "SET   k,0",
            "PBNN N,S1; GETA k,S3; STTU x,k,0",
            "line 26, this instruction may store into the code",
        ),
    ],
)
def test_what_the_flow_graph_cannot_follow_is_named(image, few_runs, old, new, reason):
    found = derive(*few_runs(image("degrees", old, new), count=3))
    assert found.derived is None
    assert reason in why_not(found)


def test_the_loop_that_nothing_bounds_is_named(image, few_runs):
    spin = "MUL k,N,N; MUL k,k,N; INCL k,9\n1H LDOU x,Sent,IN; SUB k,k,1; PBP k,1B"
    found = derive(*few_runs(image("degrees", "SET   k,0", spin), count=3))
    assert why_not(found) == "no fact bounds the loop in Main (line 27)"


def test_loops_that_are_too_dear_only_together_are_all_named(image, few_runs):
    reason = why_not(derive(*few_runs(image("degrees"), "4m+n", count=5)))
    assert reason.startswith("the facts give only 4m+2n, for the loop ")
    assert (reason.count("takes 1 mem"), reason.endswith("each may run once for each vertex")) == (
        2,
        True,
    )
