"""The command methods."""

import json

import click

from hsbench.cli.options import format_option


@click.command(short_help="List the band-selection methods.")
@click.argument("names", metavar="[NAME]...", nargs=-1)
@format_option
def methods(names: tuple[str, ...], format_: str) -> None:
    """List the methods with their sources, or give the options and departures of those named."""
    from hsbench.reporting.tables.formats import render
    from hsbench.reporting.tables.table import Table
    from hsbench.selectors.listing import as_markdown, describe, describe_all, served

    described = [describe(name) for name in names] or describe_all()
    if format_ == "json":
        click.echo(json.dumps(described, indent=2, default=repr))
    elif names and format_ in ("table", "markdown"):
        click.echo("\n\n".join(map(as_markdown, described)))
    elif format_ == "table":
        for method in described:
            options = ", ".join(option["name"] for option in method["options"]) or "none"
            labels = "uses labels" if method["supervised"] else "no labels"
            needs = f"; needs hsbench[{method['extra']}]" if method["extra"] else ""
            facts = (
                f"{labels}; for {served(method)}{needs}; verified: {method['verified']}; options: {options}"
            )
            click.echo(click.wrap_text(facts, 110, f"{method['name']:<13} ", " " * 14))
            click.echo(click.wrap_text(method["citation"], 110, " " * 14, " " * 14))
        click.echo("\n`hsbench methods NAME` explains a method's options and its departures from the paper.")
    else:
        header = ("name", "supervised", "verified", "citation", "tasks")
        rows = [[*(method[key] for key in header[:-1]), " ".join(method["tasks"])] for method in described]
        click.echo(render([Table("methods", "Methods", header, rows)], format_))
