"""The ways to write a model and its sizes."""

from fractions import Fraction

import pytest

from mmix.analysis.experiments.model import read_model
from mmix.analysis.experiments.values import read_values
from mmix.errors import InputError
from mmix.graphbase.registry import GENERATORS
from mmix.graphbase.sources import load_graph


def points(text, sizes=None, trials=None, seed=None, **vary):
    return read_model(GENERATORS, text, sizes, vary, trials, seed).points


def labels(*args, **options):
    return [point.label for point in points(*args, **options)]


@pytest.mark.parametrize(
    "text, values",
    [
        ("10,20, 50,", [10, 20, 50]),
        ("10 20 20", [10, 20]),
        ("1e3,1.5k,2M,1_000_000,10^4,2**5", [1000, 1500, 2_000_000, 1_000_000, 10_000, 32]),
        ("1..4", [1, 2, 3, 4]),
        ("3-5", [3, 4, 5]),
        ("30..1k", [30, 50, 100, 200, 500, 1000]),
        ("1..20*2", [1, 2, 4, 8, 16]),
        ("1e2..1e4x10", [100, 1000, 10_000]),
        ("100..300+100", [100, 200, 300]),
        ("100:300:100", [100, 200, 300]),
        (".5..1+0.25,5/6", [Fraction(1, 2), Fraction(3, 4), 1, Fraction(5, 6)]),
    ],
)
def test_values_are_read_as_people_write_them(text, values):
    assert read_values(text, {}, "--sizes") == values


@pytest.mark.parametrize(
    "text",
    [
        "uniform(n,5n)",
        "uniform",
        "uniform(n)",
        "'Uniform( n, 5*n )'",
        "uniform(n,5n,seed)",
        "uniform(m=5n)",
        "uniform(N,5N)",
        "uniform(n,5.001n)",
    ],
)
def test_the_obvious_spellings_name_the_same_graphs(text):
    (point,), (plain,) = points(text, "100"), points("uniform(100,500)")
    assert point.label == "uniform(100,500,seed)"
    assert point.spec(3) == plain.spec(3)


def test_arguments_are_formulas_in_the_variables():
    assert labels("uniform(1e3,5n)") == ["uniform(1000,5000,seed)"]
    assert labels("uniform(n,n*lg(n))", "8") == ["uniform(8,24,seed)"]
    assert labels("geometric(n,d/(d+1))", "9", d="5") == ["geometric(9,5/6,seed)"]
    assert labels("uniform(10,m)", "7,8") == ["uniform(10,7,seed)", "uniform(10,8,seed)"]
    assert labels("uniform(n,dn)", "8", d="3") == ["uniform(8,24,seed)"]
    assert labels("broom(k)", "2,3") == ["broom(2)", "broom(3)"]
    assert labels("dag(n,m)", "4,6", m="n,n^2") == [
        f"dag({n},{m},seed)" for n in (4, 6) for m in (n, n * n)
    ]


def test_a_seed_in_the_model_is_the_seed_of_the_experiment():
    assert points("uniform(9,9,7)")[0].spec(0) == points("uniform(9,9)", seed=7)[0].spec(0)


def test_no_two_trials_share_a_seed_across_sizes_and_seeds():
    found = [p for seed in (1, 2) for p in points("uniform", "10,20", 100, seed)]
    assert len({p.spec(k).rpartition(",")[2] for p in found for k in range(100)}) == 400


@pytest.mark.parametrize(
    "text", ["geometric(n,0.8)", "mapping", "random_graph(n,2n)", "subtournament", "outregular"]
)
def test_the_name_of_a_trial_loads_its_graph(text):
    (point,) = points(text, "6")
    last = point.trials - 1
    assert point.make(GENERATORS, last, None).arcs() == load_graph(point.spec(last)).arcs() != []


@pytest.mark.parametrize(
    "text, options, message",
    [
        ("unifrom(n,5n)", {}, "did you mean uniform"),
        ("out.csv", {}, "--csv > out.csv"),
        ("uniform(n,5n", {}, "is not a model"),
        ("uniform(n,5n,1,2)", {}, r"do not fit uniform\(n,m,seed\)"),
        ("uniform(n,5n,n+1)", {}, "is not a seed"),
        ("uniform(n,5n,1)", {"seed": 2}, "has the seed 1 already"),
        ("uniform(n,d*n)", {}, "--vary d="),
        ("uniform(n,5n)", {"d": "1,2"}, "does not use d"),
        ("uniform(10,50)", {"sizes": "10"}, "no variable left"),
        ("uniform", {"sizes": "1,000,000"}, "looks like part of a number"),
        ("uniform", {"sizes": "9..3"}, "does not rise"),
        ("uniform", {"sizes": "1..9*1"}, "does not rise"),
        ("uniform", {"sizes": ""}, "no value"),
        ("uniform", {"sizes": "2.5"}, "whole number"),
        ("uniform", {"sizes": "1..1e9+1"}, "at most 1,000 values"),
        ("uniform", {"sizes": "10,1e12"}, "too many"),
        ("complete", {"sizes": "10,1e6"}, "too many"),
        ("outregular(n,n)", {"sizes": "10,1e6"}, "too many"),
        ("geometric(n,p)", {"p": "0.5,1"}, "less than 1"),
        ("uniform", {"sizes": "-1"}, "cannot have -1"),
        ("uniform", {"trials": 0}, "at least one trial"),
        ("uniform", {"trials": 10**9}, "at most 10,000,000 trials"),
        ("subtournament(n)", {"sizes": "8"}, "n may be at most 7"),
        ("subtournament(n)", {"trials": 5}, "every graph once"),
    ],
)
def test_a_bad_model_is_refused_with_its_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        points(text, **options)
