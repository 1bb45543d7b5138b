"""`mmix graph`."""

from __future__ import annotations

import sys
from typing import Any

import click

from mmix.cli import options
from mmix.errors import printable
from mmix.files import refuse_overwriting
from mmix.library import builtin_graphs
from mmix.progress import terminal_progress


@click.command("graph")
@click.argument("spec", metavar="GRAPH")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Write the graph: .txt is an edge list, .gb GraphBase, .dot Graphviz, .svg a drawing.",
)
@click.option(
    "--format",
    type=click.Choice(["txt", "gb", "dot", "svg"]),
    help="Write this format whatever FILE is called; without -o, to standard output.",
)
@options.json_option
@click.option("--all", "everything", is_flag=True, help="Show every vertex and arc.")
@options.reading_options
def command(
    spec: str,
    output: str | None,
    format: str | None,
    as_json: bool,
    everything: bool,
    **reading: Any,
) -> None:
    """Describe, convert or draw a graph.

    GRAPH is a built-in name, a generator such as 'uniform(1000,5000,1)', or a file: an edge
    list, CSV, adjacency lists or a matrix, DIMACS, Pajek, GML, GraphML, DOT, Matrix Market or
    GraphBase, perhaps gzipped; - is standard input.
    `mmix list` shows the built-in graphs and the generators.
    """
    from mmix.graphbase import sources
    from mmix.graphbase.read_options import ReadOptions
    from mmix.report.graph import as_dict, print_graph

    file = None if output == "-" else output
    if file is not None:
        format = format or sources.format_of(file)
        refuse_overwriting(file, builtin_graphs().get(spec, "/dev/stdin" if spec == "-" else spec))
    elif (output or format) and as_json:
        raise click.UsageError(
            "--json and the graph cannot both go to standard output; use -o FILE"
        )
    with terminal_progress() as progress:
        graph = sources.read_graph(spec, ReadOptions(**reading))
        if file is not None:
            progress("Writing the graph", None)
            sources.write_graph(graph, file, format)
    if as_json:
        options.print_json(as_dict(graph, everything))
    elif output is None and format is None:
        print_graph(graph, everything)
    else:
        if graph.read_as:
            click.echo(printable(graph.read_as), err=True)
        if file is None:
            sys.stdout.buffer.writelines(sources.render_graph(graph, format or "txt", "stdout"))
            sys.stdout.buffer.flush()
