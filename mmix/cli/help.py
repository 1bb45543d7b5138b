"""`mmix help`."""

from __future__ import annotations

from textwrap import fill

import click

from mmix.errors import Diagnostic, InputError, suggest
from mmix.library import COMMANDS

_WIDTH = 79
_INDEX = "opcodes"


def _entry(name: str) -> str:
    from mmix.manual import ENTRIES, describe

    entry = describe(name)
    if entry is None:
        hint = suggest(name[:100], [*ENTRIES, *COMMANDS], f"`mmix help {_INDEX}` lists the names")
        raise InputError(Diagnostic(f"there is no help on `{name[:100]}`", hint=hint))
    meaning = fill(entry.meaning, _WIDTH, initial_indent="  ", subsequent_indent="  ")
    return f"{entry.usage}\n{meaning}" + (f"\n  Cost: {entry.cost}." if entry.cost else "")


def _index() -> str:
    from mmix.manual import ENTRIES

    topics: dict[str, list[str]] = {}
    for entry in ENTRIES.values():
        topics.setdefault(entry.topic, []).append(entry.name)
    lists = [
        f"{topic}:\n" + fill(" ".join(names), _WIDTH, initial_indent="  ", subsequent_indent="  ")
        for topic, names in topics.items()
    ]
    notation = "$X, $Y and $Z are registers. Z is a number from 0 to 255, and YZ one to 65,535."
    return "\n".join([*lists, "", notation, "`mmix help NAME` says what one of these means."])


@click.command("help")
@click.argument("name", required=False)
@click.pass_context
def command(ctx: click.Context, name: str | None) -> None:
    """Explain an opcode, a special register or a command.

    \b
      mmix help DIVU
      mmix help rJ
      mmix help opcodes    all the names
    """
    root = ctx.find_root()
    assert isinstance(root.command, click.Group)
    if name is None:
        click.echo(root.get_help())
    elif subject := root.command.get_command(root, name):
        click.echo(click.Context(subject, root, name).get_help())
    else:
        click.echo(_index() if name == _INDEX else _entry(name))
