"""`mmix experiment`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mmix.cli import INTERRUPTED, options
from mmix.errors import printable
from mmix.files import refuse_overwriting
from mmix.progress import terminal_progress

if TYPE_CHECKING:
    from mmix.analysis.experiments.results import Experiment
    from mmix.analysis.experiments.scheduler import TrialScheduler


def _pairs(context: click.Context, option: click.Parameter, given: list[str]) -> dict[str, str]:
    pairs = {}
    for text in given:
        name, sign, value = map(str.strip, text.partition("="))
        if not (name and sign) or name in pairs:
            raise click.BadParameter(f"write {option.metavar}, once for each name, not {text!r}")
        pairs[name] = value
    return pairs


def _names(context: click.Context, option: click.Parameter, given: list[str]) -> list[str]:
    return list(dict.fromkeys(" ".join(given).replace(",", " ").split()))


def _say(message: str) -> None:
    click.echo(message, err=True)


def _run(work: TrialScheduler, workers: int | None, scheduler: str | None) -> Experiment:
    try:
        with terminal_progress() as progress:
            result = work.run(workers, scheduler, progress)
    except KeyboardInterrupt:
        _say(f"Interrupted after {work.finished:,} of {work.total:,} trials.")
        if work.trial_file and work.finished:
            path = printable(str(work.trial_file.path))
            _say(f"They are saved in {path}; the same command resumes.")
        sys.exit(INTERRUPTED)
    if result.resumed:
        _say(f"Resumed: {result.resumed:,} of {work.total:,} trials had been saved.")
    return result


@click.command("experiment")
@click.argument("words", nargs=-1, metavar="PROGRAM... MODEL")
@click.option(
    "--sizes",
    metavar="VALUES",
    help="The values of n: 10,20,50 or 1k..1M or 1..64*2.  [default: 10,100,1000]",
)
@click.option(
    "--vary",
    multiple=True,
    callback=_pairs,
    metavar="NAME=VALUES",
    help="The values of another variable of the model, such as d=1,2,4.",
)
@click.option("--trials", type=int, metavar="N", help="Trials at each size.  [default: 10]")
@click.option("--seed", type=int, metavar="N", help="Chooses all the inputs.  [default: 0]")
@options.claim_options
@click.option(
    "--count",
    "counts",
    multiple=True,
    callback=_pairs,
    metavar="NAME=LABEL",
    help="Also count how often a label is reached, such as t5=T5.",
)
@click.option(
    "--tally",
    multiple=True,
    callback=_names,
    metavar="MEASURE",
    help="Count the trials that gave each value of a measure.",
)
@click.option(
    "--show",
    multiple=True,
    callback=_names,
    metavar="MEASURES",
    help="Put only these in the table or the CSV, such as mems,t6.",
)
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
@options.json_option
@click.option(
    "--plot",
    type=click.Path(path_type=Path),
    metavar="X.svg|X.png",
    help="Also plot the mems, the bound and any misses.",
)
@click.option(
    "--save",
    type=click.Path(path_type=Path),
    metavar="X.jsonl",
    help="Keep the trials in this file, and reuse those that it has.",
)
@click.option("--workers", type=int, metavar="N", help="Processes to use.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Send the trials to a Dask cluster.")
@options.cache_option
@options.undirected_option
@options.engine_option
@options.max_instructions_option
@options.sgb_data_option
def command(
    words: tuple[str, ...],
    as_csv: bool,
    as_json: bool,
    show: list[str],
    plot: Path | None,
    save: Path | None,
    workers: int | None,
    scheduler: str | None,
    **wanted: Any,
) -> None:
    """Average the counts over seeded trials on random inputs.

    MODEL is a generator without its seed, whose arguments may be formulas in n and in the
    variables of --vary. Several programs run on the same inputs.

    \b
      mmix experiment T 'uniform(n,5n)' --sizes 1k..100k --plot t.svg
      mmix experiment TZ-T TZ-C 'uniform(1000,d*n)' --vary d=1..64*2
      mmix experiment W 'subtournament(n)' --sizes 1..5 --tally weak_components
      mmix experiment heapsort quicksort 'permutation(n)' --sizes 1k..100k

    Every trial is verified and held to the bound. Trials are saved as they finish: after an
    interruption, the same command resumes.

    The exit status is 0 when all holds, 1 for a wrong answer, a broken bound or a program
    that faults or never halts, and 2 for bad input.
    """
    from mmix.analysis.experiments.plan import make_plan
    from mmix.analysis.experiments.scheduler import saving_in, saving_until_done
    from mmix.analysis.options import CLAIMS, READING, RUNNING, Options
    from mmix.report import text
    from mmix.report.experiment import experiment_csv, experiment_report, failures
    from mmix.report.plot import check_plot, write_plot

    if len(words) < 2:
        raise click.UsageError("give a program and a model, such as T 'uniform(n,5n)'")
    if as_csv and as_json:
        raise click.UsageError("give either --csv or --json")
    if workers is not None and scheduler is not None:
        raise click.UsageError("give either --workers or --scheduler")
    if plot and save and plot.absolute() == save.absolute():
        raise click.UsageError("--plot and --save need different files")
    shared = {name: wanted.pop(name) for name in (*CLAIMS, *READING, *RUNNING) if name in wanted}
    plan = make_plan(words[:-1], words[-1], Options(**shared), **wanted)
    plan.check_measures(show, "--show")
    if plot:
        check_plot(plot)
    with saving_in(save, plan) if save else saving_until_done(plan, _say) as work:
        if plot:
            refuse_overwriting(plot, *plan.files, *filter(None, [save]))
        result = _run(work, workers, scheduler)
        if plot:
            write_plot(result, plot)
        if as_json:
            options.print_json(result.to_dict())
        elif as_csv:
            click.echo(experiment_csv(result, show), nl=False)
            for caveat in result.caveats:
                _say(printable(f"Caveat: {caveat}"))
        else:
            text.show(experiment_report(result, show))
        sys.stdout.flush()
    if not result.ok:
        options.fail(failures(result), shown=False)
