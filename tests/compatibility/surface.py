"""What a program can rely on, as a sorted list of lines: names, arguments, flags and JSON keys.

`python -m tests.compatibility.surface` prints it; release-1.txt is that output for da37b05, and
release-2.txt has the further lines that 04f6e99 gives.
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
    "count T pi --cache 1K:2:64 --show --json",
    "count Q pi --bound n --json",
    "count heapsort [3,1,2] --json",
    "count Euclid u=12,v=18 --json",
    "check maximum --effort 0.02 --json",
    "compare Q T --graph pi --cache 1K:2:64 --json",
    "experiment insertion permutation(n) --sizes 5,10 --trials 3 --workers 1 --json",
    "prove Q --effort 0.02 --json",
    "prove Q --effort 0.02 --bound 2m+5n --json",
)


def arguments(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
        yield f"argument {name} {where} {parameter.name}"
        if parameter.default is not parameter.empty:
            yield f"optional {name} {parameter.name}"
        if isinstance(parameter.default, str | int | float | None):
            yield f"default {name} {parameter.name} {parameter.default!r}"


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
                if inspect.isfunction(method := getattr(value, attribute, None)):
                    yield from arguments(f"{name}.{attribute}", method)
    yield from arguments("Machine", mmix.Machine)
    for name in ("__init__", "from_arcs", "from_arrays"):
        yield from arguments(f"Graph.{name}", getattr(mmix.Graph, name))


def flags():
    names = (*mmix.cli.COMMANDS, "assemble", "objects")
    commands = {name: importlib.import_module(f"mmix.cli.{name}").command for name in names}
    commands["%%mmix"] = importlib.import_module("mmix.notebook")._options
    for name, command in commands.items():
        for option in (p for p in command.params if isinstance(p, click.Option)):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"flag {name} {flag}"
                yield f"takes {name} {flag} {'nothing' if option.is_flag else 'a value'}"
                yield from (
                    f"choice {name} {flag} {c}" for c in getattr(option.type, "choices", ())
                )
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
        printed("--cache", "1K:2:64", "--stats-json", report, source)
        yield from keys(json.loads(report.read_text()), "key run ")


def builtins():
    for kind, entries in json.loads(printed("list", "--json")).items():
        for entry in entries if isinstance(entries, list) else ():
            yield f"builtin {kind} {entry['name']}"
            for place, parameter in enumerate(entry.get("parameters", ())):
                yield f"builtin {kind} {entry['name']} {place} {parameter}"


def surface():
    return sorted({*python_api(), *flags(), *json_keys(), *builtins()})


if __name__ == "__main__":
    print(*surface(), sep="\n")
