"""Small versions of the experiments in Knuth's answers and in Tarjan and Zwick's paper."""

import math

import pytest

from mmix.analysis.experiments.experiment import experiment

N, TRIALS = 20_000, 4

# Mean and deviation at n = 1,000,000, from answers 25, 26 and 61.
PUBLISHED = {
    ("D-classify", "uniform(n,5n)"): {
        "r": (6860, 80),
        "back": (2_036_000, 1200),
        "forward": (1_507_000, 1100),
        "cross": (464_000, 1250),
        "depth": (672_500, 500),
    },
    ("D-classify", "geometric(n,5/6)"): {
        "r": (6850, 90),
        "back": (1_507_000, 3300),
        "forward": (1_507_000, 3300),
        "cross": (993_000, 2200),
        "depth": (478_200, 700),
    },
    ("T", "uniform(n,5n)"): {
        "s": (14_000, 120),
        "largest_strong": (986_100, 120),
        "t6": (789_000, 3000),
        "t7": (827_000, 700),
    },
    ("T", "geometric(n,5/6)"): {
        "s": (205_600, 530),
        "largest_strong": (794_400, 530),
        "t6": (611_500, 850),
        "t7": (636_000, 680),
    },
}


@pytest.mark.parametrize("program, model", PUBLISHED)
def test_knuth_s_figures_hold_to_scale(program, model):
    """Means grow as n and deviations as its root."""
    (row,) = experiment(program, model, sizes=N, trials=TRIALS, workers=1).rows
    assert row.verified and row.holds
    for name, (mean, deviation) in PUBLISHED[program, model].items():
        error = deviation * math.sqrt(N / 1e6 / TRIALS)
        assert row.measures[name].mean == pytest.approx(mean * N / 1e6, abs=4 * error), name


def test_algorithm_w_counts_the_weakly_connected_dags_of_answer_96():
    result = experiment("W", "subtournament(n)", sizes="1..5", tally="weak_components", workers=1)
    tallies = [row.measures["weak_components"].tally for row in result.rows]
    assert result.ok and [tally[1] for tally in tallies] == [1, 1, 4, 31, 474]
    assert tallies[3][2] == 8 + 7  # answer 96(c), at z = 1
    assert [tally[n] for n, tally in enumerate(tallies, 1)] == [1, 1, 2, 8, 64]


def test_the_jungle_of_a_mapping_is_that_of_answer_36():
    n, trials = 30, 300
    (row,) = experiment("D-classify", "mapping", sizes=n, trials=trials, workers=1).rows
    tree, deviation = row.measures["tree"], math.sqrt((n * n - 1) / (6 * n))
    assert tree.mean == pytest.approx((n - 1) / 2, abs=4 * deviation / math.sqrt(trials))
    assert tree.deviation == pytest.approx(deviation, rel=0.15)
    assert row.measures["forward"].max == 0


@pytest.mark.parametrize("model", ["geometric(n,2/3)", "outregular(n,2)"])
def test_the_number_of_trees_is_that_of_answers_37_and_38_with_a_minus_sign(model):
    (row,) = experiment("D", model, sizes=N, trials=TRIALS, workers=1).rows
    rest = 0.2032  # 1 - θ, where λ = 2
    assert row.measures["r"].mean / N == pytest.approx(rest - rest**2, abs=0.005)


def test_a_tournament_s_strong_components_are_its_weak_ones_as_in_answer_70():
    tally = ["s", "weak_components"]
    (row,) = experiment("W", "random_tournament(4)", trials=300, tally=tally, workers=1).rows
    assert row.measures["s"].tally == row.measures["weak_components"].tally
    assert row.measures["s"].tally[1] / 300 == pytest.approx(24 / 64, abs=0.1)


def test_b_costs_twice_as_much_and_stopping_early_pays_on_dense_digraphs():
    programs = [f"TZ-{name}{early}" for early in ("", "-early") for name in "TCB"]
    result = experiment(programs, "uniform(100,6400)", trials=3, workers=1)
    t, c, b, *early = (row.measures["mems"].mean for row in result.rows)
    assert result.ok
    assert [t, c, b] == pytest.approx([3 * 6400, 3 * 6400, 6 * 6400], rel=0.1)
    assert max(early) < t / 3
