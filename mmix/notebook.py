"""`%load_ext mmix`: the `%%mmix` cell of IPython and Jupyter."""

from __future__ import annotations

import keyword
import shlex
import sys
from typing import Any

import click

import mmix
from mmix.errors import Diagnostic, InputError
from mmix.inputs.kinds import declares_input

_READ_OPTIONS = ("columns", "skip", "separator", "input_format", "encoding", "undirected")


@click.command("%%mmix", add_help_option=False)
@click.argument("name", default="program")
@click.argument("args", nargs=-1)
@click.option("--on", "input", metavar="INPUT", help="Count the mems on this input.")
@click.option("--columns", metavar="TAIL,TIP[,LENGTH]", help="Read these columns of the input.")
@click.option("--skip", type=click.IntRange(0), metavar="N", help="Leave out its first N lines.")
@click.option("--separator", metavar="TEXT", help="What stands between its fields.")
@click.option("--input-format", metavar="FORMAT", help="Read the graph file as this format.")
@click.option("--encoding", metavar="NAME", help="The input file's encoding, such as cp1251.")
@click.option("--undirected", is_flag=True, help="Add the reverse of each arc.")
@click.option("--stdin", default="", metavar="TEXT", help=r"Standard input; \n ends a line.")
@click.option("--with", "with_files", multiple=True, metavar="FILE", help="Append a source.")
@click.option("--max-instructions", type=click.IntRange(1), metavar="N", help="Stop after N.")
@click.option("--no-run", is_flag=True, help="Only assemble.")
def _options() -> None:
    """Assemble the cell, keep it in the variable NAME (`program` by default), and run it."""


def _parse(line: str) -> dict[str, Any]:
    try:
        words = shlex.split(line)
        options = _options.make_context(_options.name, words).params
    except (ValueError, click.UsageError) as error:
        cause = error.format_message() if isinstance(error, click.UsageError) else error
        hint = "`%%mmix?` lists the options"
        raise InputError(Diagnostic(f"%%mmix: {cause}", hint=hint)) from None
    if not options["name"].isidentifier() or keyword.iskeyword(options["name"]):
        raise InputError(f"%%mmix: `{options['name']}` cannot be the name of a Python variable")
    if options["name"] == "mmix":
        raise InputError("%%mmix: a program called `mmix` would hide the package")
    return options


def _cell(variables: dict[str, Any], line: str, source: str) -> object:
    options = _parse(line)
    name, limit = options["name"], options["max_instructions"]
    # If the cell does not assemble, later cells must not go on with its earlier version.
    if isinstance(variables.get(name), mmix.Image):
        del variables[name]
    image = variables[name] = mmix.assemble(source, f"{name}.mms", with_files=options["with_files"])
    if not options["no_run"] and options["input"] is None and not declares_input(image):
        stdin = options["stdin"].replace(r"\n", "\n")
        return mmix.run(image, options["args"], stdin=stdin, max_instructions=limit)
    for warning in image.warnings:
        print(warning, file=sys.stderr)
    if options["no_run"] or options["input"] is None:
        print(f"Assembled, and kept as `{name}`.")
        return None
    reading = {option: options[option] for option in _READ_OPTIONS}
    return mmix.count(image, options["input"], max_instructions=limit, **reading)


def load_ipython_extension(shell: Any) -> None:
    """IPython calls this for `%load_ext mmix`."""
    from IPython.core.magic import no_var_expand

    @no_var_expand  # or IPython would replace {name} and $name in the options
    def magic(line: str, cell: str) -> object:
        return _cell(shell.user_ns, line, cell)

    magic.__doc__ = _options.get_help(click.Context(_options, info_name=_options.name))
    shell.register_magic_function(magic, "cell", "mmix")
    shell.user_ns.setdefault("mmix", mmix)
