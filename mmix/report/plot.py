"""The plot of an experiment: mems and misses against a variable, in all and for each record."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import catch_warnings, filterwarnings

from mmix.analysis.experiments.extras import require
from mmix.analysis.experiments.results import Experiment, ResultRow
from mmix.errors import Diagnostic, InputError, printable
from mmix.files import atomic_output
from mmix.program.wording import number, plural
from mmix.report.experiment import compared_measures

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FORMATS: dict[str, dict[str, None]] = {"svg": {"Date": None}, "png": {}}
_STYLE: Any = {
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "svg.fonttype": "none",
    "svg.hashsalt": "mmix",  # the same results make the same file
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.alpha": 0.25,
}
_MARKERS = "ox^+sD*v"
_WIDE_RANGE = 20  # the ratio beyond which an axis is logarithmic
_WIDE_SHARES = 50
_LEGEND_WIDTH = 130  # characters


def check_plot(path: Path) -> None:
    """Raise InputError now if the plot could not be written later."""
    if path.suffix[1:].lower() not in _FORMATS:
        raise InputError(Diagnostic("a plot's name must end in .svg or .png", str(path)))
    if not os.path.isdir(path.parent) or os.path.isdir(path):  # noqa: PTH112 - these never raise
        cause = "it is a folder" if path.parent.is_dir() else "its folder does not exist"
        raise InputError(Diagnostic(f"cannot write the plot: {cause}", str(path)))
    require("matplotlib", "plot", "--plot")


def _swept(experiment: Experiment) -> str | None:
    """The variable with the most values, and the last such."""
    rows = experiment.rows
    names = reversed(list(rows[0].variables))
    return max(names, key=lambda name: len({row.variables[name] for row in rows}), default=None)


def _x(row: ResultRow, swept: str | None) -> float:
    return row.variables[swept] if swept else row.measures["n"].mean


def _curves(experiment: Experiment, swept: str | None) -> dict[str, list[ResultRow]]:
    """The rows of each program at each setting of the other variables, by their legend."""
    rows = experiment.rows
    parting = [
        name
        for name in rows[0].variables
        if name != swept and len({row.variables[name] for row in rows}) > 1
    ]
    curves: dict[str, list[ResultRow]] = {}
    for row in (row for row in rows if not row.stopped):
        setting = [f"{name} = {number(row.variables[name])}" for name in parting]
        curves.setdefault(printable(", ".join([row.program, *setting])), []).append(row)
    return {label: sorted(found, key=lambda r: _x(r, swept)) for label, found in curves.items()}


def _scale(axes: Axes, which: str, values: Sequence[float], widest: int) -> None:
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    axis = axes.xaxis if which == "x" else axes.yaxis
    if min(values) > 0 and max(values) > widest * min(values):
        axes.set(**{f"{which}scale": "log"})
        axis.set_minor_formatter(NullFormatter())
        if max(values) < 100 * min(values):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    elif which == "y" and min(values) >= 0:
        axes.set_ylim(bottom=0)
    axis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:,.10g}"))


def _panel(
    axes: Axes,
    curves: dict[str, list[ResultRow]],
    swept: str | None,
    name: str,
    size: Sequence[str],
) -> dict[str, Any]:
    """Draw a measure, over the sum of those in `size`; give what the legend should show."""

    def unit(row: ResultRow) -> float:
        return max(sum(row.measures[part].mean for part in size), 1)

    legend: dict[str, Any] = {}
    all_x, all_y = [], []
    for k, (label, rows) in enumerate(curves.items()):
        colour, x = f"C{k % 10}", [_x(row, swept) for row in rows]
        y = [row.measures[name].mean / unit(row) for row in rows]
        spread = [(row.measures[name].deviation or 0) / unit(row) for row in rows]
        marker = _MARKERS[k % len(_MARKERS)]  # hollow, so that curves which coincide both show
        legend[label] = axes.errorbar(
            x, y, spread, color=colour, marker=marker, mfc="none", lw=1.2, capsize=2
        )
        all_x += x
        all_y += y
        if rows[0].bound and name == "mems":
            y = [row.measures["bound"].mean / unit(row) for row in rows]
            (line,) = axes.plot(x, y, "--" if len(x) > 1 else "_", color=colour, lw=1, ms=20)
            legend[f"{label}: bound {printable(rows[0].bound)}"] = line
            all_y += y
    over = " + ".join(size)
    shown = re.sub(r"misses(\d)", r"L\1 misses", name)
    axes.set_xlabel(swept or "n")
    axes.set_ylabel(f"{shown} / ({over})" if size[1:] else f"{shown} / {over}" if size else shown)
    _scale(axes, "x", all_x, _WIDE_RANGE)
    _scale(axes, "y", all_y, _WIDE_SHARES if size else _WIDE_RANGE)
    return legend


def draw(experiment: Experiment) -> Figure:
    """Points are means, bars are deviations, and dashes are bounds. Stopped rows are left out."""
    from matplotlib.figure import Figure

    swept = _swept(experiment)
    first = next(row for row in experiment.rows if not row.stopped)
    curves, names = _curves(experiment, swept), compared_measures(experiment)
    sizes = [(), experiment.size] if experiment.size else [()]
    figure = Figure(dpi=150, layout="constrained")
    legend: dict[str, Any] = {}
    for name, row in zip(
        names, figure.subplots(len(names), len(sizes), squeeze=False), strict=True
    ):
        for size, axes in zip(sizes, row, strict=True):
            legend |= _panel(axes, curves, swept, name, size)
    fitting = _LEGEND_WIDTH // (max(map(len, legend)) + 8)
    columns = max(1, min(max(len(curves), 2), fitting, 3))
    figure.set_size_inches(10, 0.8 + 3.4 * len(names) + 0.22 * math.ceil(len(legend) / columns))
    title = [experiment.model]
    for name, value in first.variables.items():
        if name != swept and all(row.variables[name] == value for row in experiment.rows):
            title.append(f"{name} = {number(value)}")
    if experiment.seed is not None:
        title.append(f"mean and deviation of {plural(first.trials, 'trial')}")
    if experiment.cache:
        title.append(f"cache {','.join(map(str, experiment.cache))}")
    figure.suptitle(printable(", ".join(title)))
    # A label that begins with an underscore would be left out.
    labels = [f" {label}" for label in legend]
    figure.legend(
        legend.values(),
        labels,
        loc="outside lower center",
        ncols=columns,
        frameon=False,
    )
    return figure


def write_plot(experiment: Experiment, path: Path) -> None:
    """Write the plot as SVG or PNG, by the name of the file."""
    from matplotlib import style

    kind = path.suffix[1:].lower()
    with style.context(["default", _STYLE]), catch_warnings(), atomic_output(path) as file:
        filterwarnings("ignore", category=UserWarning)  # a missing glyph, or a crowded legend
        draw(experiment).savefig(file, format=kind, metadata=_FORMATS[kind])
