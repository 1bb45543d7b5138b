"""What a program can rely on, as a sorted list of lines: names, arguments, flags and JSON keys.

`python -m tests.compatibility.surface` prints it; release-1.txt is that output for da37b05.
"""

import dataclasses
import importlib
import inspect
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import click

import mmix
import mmix.cli

HALT = " LOC #100\nMain SET $255,7\n TRAP 0,Halt,0\n"
JSON_COMMANDS = (
    "count T pi --json",
    "count W pi --json",
    "check Q --effort 0.02 --json",
    "check Q --effort 0.02 --bound 3m+4n --json",
    "compare Q T --graph pi --json",
    "experiment T uniform(n,2n) --sizes 10 --trials 3 --workers 1 --json",
    "graph pi --json",
    "list --json",
)


def arguments(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
        yield f"argument {name} {where} {parameter.name}"
        if parameter.default is not parameter.empty:
            yield f"optional {name} {parameter.name}"


def python_api():
    for name in mmix.__all__:
        value = getattr(mmix, name)
        yield f"name {name}"
        if not inspect.isclass(value):
            yield from arguments(name, value)
            continue
        yield from (f"base {name} {base.__name__}" for base in value.__mro__[1:-1])
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        for attribute in {*dir(value), *(field.name for field in fields)}:
            if not attribute.startswith("_"):
                yield f"attribute {name} {attribute}"
    for name in ("__init__", "from_arcs", "from_arrays"):
        yield from arguments(f"Graph.{name}", getattr(mmix.Graph, name))


def flags():
    for name in (*mmix.cli.COMMANDS, "assemble", "objects"):
        for parameter in importlib.import_module(f"mmix.cli.{name}").command.params:
            if isinstance(parameter, click.Option):
                yield from (f"flag {name} {flag}" for flag in parameter.opts)
    for name in ("main", "mmixal", "mmotype"):
        if callable(getattr(mmix.cli, name, None)):
            yield f"entry {name}"


def keys(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")


def printed(*words):
    command = [sys.executable, "-m", "mmix", *map(str, words)]
    return subprocess.run(command, capture_output=True, cwd=Path(mmix.__file__).parents[1]).stdout


def json_keys():
    for command in JSON_COMMANDS:
        words = command.split()
        yield from keys(json.loads(printed(*words)), f"key {words[0]} ")
    with tempfile.TemporaryDirectory() as folder:
        source, report = Path(folder, "halt.mms"), Path(folder, "halt.json")
        source.write_text(HALT)
        printed("--stats-json", report, source)
        yield from keys(json.loads(report.read_text()), "key run ")


def surface():
    return sorted({*python_api(), *flags(), *json_keys()})


if __name__ == "__main__":
    print(*surface(), sep="\n")
