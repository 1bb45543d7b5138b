"""Saved trials are reused when they fit, and no other file is ever harmed."""

import codecs
import gzip
import json
import re
import shutil
import sys
from pathlib import Path

import pytest

from mmix.analysis.experiments import fingerprint, scheduler
from mmix.analysis.experiments.experiment import experiment
from mmix.analysis.experiments.trial_file import TrialFile
from mmix.errors import InputError, LimitExceeded

FILE = Path("trials.jsonl")


@pytest.fixture
def study(indegree):
    program = indegree()

    def study(model="geometric(n,2/3)", **options):
        usual = {"sizes": [4], "trials": 3, "save": FILE, "workers": 1}
        return experiment(program, model, **usual | options)

    return study


def test_the_file_of_release_1_0_opens_and_agrees_with_fresh_trials(study):
    shutil.copy(Path(__file__).parent / "trials-1.jsonl", FILE)
    options = {"counts": {"third": "Step/3"}}
    assert (study(**options).resumed, study(**options)) == (3, study(save=None, **options))


def test_trials_of_release_1_0_resume_for_each_built_in_program_with_the_same_code():
    shutil.copy(Path(__file__).parent / "builtin-trials-1.jsonl", FILE)
    released = json.loads(gzip.decompress(fingerprint._RELEASED.read_bytes()))
    names = list(released)[:30]  # the rest came with 04f6e99
    options = {"model": "uniform(5,6)", "trials": 1, "workers": 1, "engine": "interpreter"}
    changed = ["TZ-T", "TZ-T-early"]
    same = [name for name in names if name not in changed]
    saved = experiment(same, undirected=True, save=FILE, **options)
    assert saved.resumed == len(same) == 28
    assert saved == experiment(same, undirected=True, **options)
    assert experiment(changed, undirected=True, save=FILE, **options).resumed == 0
    assert experiment("T-eager", counts={"t5": "T5"}, save=FILE, **options).resumed == 1
    assert (
        experiment("T", undirected=True, computes="strong-components", save=FILE, **options).resumed
        == 0
    )


def test_a_changed_verifier_or_cache_reuses_nothing(study):
    Path("p.py").write_text("def verify(run): pass")
    assert [study(problem="p.py").resumed for _ in range(2)] == [0, 3]
    Path("p.py").write_text("def verify(run): return False")
    assert study(problem="p.py").rows[0].failures == 3
    assert [study(cache=c).resumed for c in ("1K:2:16", "1024:2:16", "1K:1:16")] == [0, 3, 0]


@pytest.mark.parametrize(
    "change, reused",
    [
        ({"trials": 5}, 3),
        ({"trials": 2}, 2),
        ({"sizes": [3, 4]}, 3),
        ({"bound": "m"}, 3),
        ({"model": "geometric(n,4/6)"}, 3),
        ({"model": "geometric(n,3/4)"}, 0),
        ({"seed": 1}, 0),
        ({"undirected": True}, 0),
        ({"counts": {"more": "Vertex"}}, 0),
        ({"cache": "1K:2:16"}, 0),
        ({"problem": lambda run: None}, 0),
        ({"with_files": ["io"]}, 0),
    ],
)
def test_only_the_trials_that_fit_are_reused(study, change, reused):
    study()
    again = study(**change)
    assert (again.resumed, again) == (reused, study(save=None, **change))
    assert study().resumed == 3


def test_a_saved_trial_that_passes_a_lower_limit_fails_as_a_fresh_one_does(study):
    longest = study().rows[0].measures["instructions"].max
    assert study(max_instructions=longest).resumed == 3
    for save in (FILE, None):
        with pytest.raises(LimitExceeded):
            study(max_instructions=longest - 1, save=save)
    with pytest.raises(InputError, match="engine"):
        study(engine="steam")


def test_a_trial_saved_under_a_high_limit_is_not_taken_under_the_default(study):
    expected = study()
    FILE.write_text(re.sub(r'"instructions":\d+', '"instructions":60000000', FILE.read_text()))
    assert study(max_instructions=10**8).resumed == 3
    again = study()
    assert (again.resumed, again) == (0, expected)


def test_a_changed_program_reuses_nothing(study, indegree):
    before = study().rows[0].measures["mems"].mean
    indegree("Done     TRAP", "Done     LDO $0,Sent,0\n TRAP")
    after = study()
    assert (after.resumed, after.rows[0].measures["mems"].mean) == (0, pytest.approx(before + 1))


def test_a_file_cut_off_anywhere_keeps_its_whole_lines(study):
    expected, whole = study(), FILE.read_bytes()
    ends = [k for k, byte in enumerate(whole) if byte == ord("\n")]
    for cut in [0, *(end + step for end in ends for step in (-9, -1, 0, 1))]:
        FILE.write_bytes(whole[:cut])
        again = study()
        assert (again.resumed, again) == (sum(end <= cut for end in ends[1:]), expected)
        assert FILE.read_bytes() == whole


@pytest.mark.parametrize(
    "old, new",
    [('"mems"', '"mams"'), ('"n":4', '"n":"1/0"'), ('"n":4', '"n":[]'), ('{"series"', "\0\0")],
)
def test_a_damaged_trial_is_run_again(study, old, new):
    expected = study()
    FILE.write_text(FILE.read_text().replace(old, new, 1))
    again = study()
    assert (again.resumed, again) == (2, expected)


def test_a_file_that_has_been_through_a_windows_editor_resumes(study):
    study()
    FILE.write_bytes(codecs.BOM_UTF8 + FILE.read_bytes().replace(b"\n", b"\r\n"))
    assert study().resumed == 3


@pytest.mark.parametrize(
    "contents, message",
    [
        (b"my thesis", "not a file of trials"),
        (b"{", "not a file of trials"),
        (b'{"format": "other"}\n', "not a file of trials"),
        (b"\xff\x00" * 5000, "not a file of trials"),
        (json.dumps({"format": "mmix-trials", "version": 2}).encode(), "a later mmix"),
    ],
    ids=range(5),
)
def test_a_file_that_is_not_ours_is_left_alone(study, contents, message):
    FILE.write_bytes(contents)
    with pytest.raises(InputError, match=message):
        study()
    assert FILE.read_bytes() == contents


def test_two_runs_do_not_share_a_file(study):
    other = TrialFile(FILE)
    with pytest.raises(InputError, match="another experiment"):
        study()
    other.close()
    assert study().resumed == 0
    assert not list(Path().glob("*.lock"))


def test_a_plot_never_replaces_the_program(run, indegree):
    pytest.importorskip("matplotlib")
    program = indegree(name="program.svg")
    with pytest.raises(InputError, match="would replace"):
        run(program, "path", "--plot", program)


@pytest.fixture
def interrupt(run, monkeypatch):
    """Run the command with Ctrl-C pressed once two trials have finished."""

    def press(activity, fraction):
        if activity.startswith("2 of"):
            raise KeyboardInterrupt

    def invoke(*args):
        original = scheduler.TrialScheduler.run
        with monkeypatch.context() as patch:
            patch.setattr(
                scheduler.TrialScheduler, "run", lambda c, w, s, _: original(c, w, s, press)
            )
            return run(*args)

    return invoke


def test_an_interrupted_command_resumes_unasked_and_then_leaves_no_file(run, interrupt, cache):
    words = ("Q", "path", "--sizes", "1..5")
    stopped = interrupt(*words)
    assert (stopped.exit_code, stopped.stdout) == (130, "")
    assert run("Q", "path", "--sizes", "9").exit_code == 0  # another run takes nothing away
    resumed = run(*words)
    assert "2 of 5 trials had been saved" in resumed.stderr
    assert resumed.stdout == run(*words).stdout
    assert run("Q", "path", "--sizes", "1..9").exit_code == 0
    assert list(cache.iterdir()) == []


@pytest.mark.parametrize("release", ["da37b05", "04f6e99"])
@pytest.mark.parametrize("moved", [False, True])
def test_what_a_release_left_interrupted_resumes(run, cache, monkeypatch, release, moved):
    shutil.copytree(Path(__file__).parent / f"interrupted-{release}", cache)
    if moved:  # as on macOS, the folder for new files is another
        monkeypatch.setenv("MMIX_CACHE", "elsewhere")
    commands = [["T", "W", "uniform(n,2n)"]]
    commands += [["heapsort", "permutation(n)"]] if release == "04f6e99" else []
    for words in commands:
        assert "Resumed: 1 of" in run(*words, "--sizes", "5", "--trials", "3").stderr
    assert list(cache.iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_CACHE_HOME is a rule of Linux")
def test_a_relative_cache_folder_is_ignored(interrupt, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", "rel")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert str(tmp_path / "home") in interrupt("Q", "path", "--sizes", "1..5").stderr
    assert not Path("rel").exists()


def test_without_a_cache_folder_the_command_warns_and_goes_on(run, cache):
    cache.parent.write_text("a file")
    result = run("Q", "path(3)")
    assert result.exit_code == 0 and "cannot be resumed" in result.stderr
