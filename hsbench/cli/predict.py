"""The command predict."""

import json
from pathlib import Path
from typing import Any

import click

from hsbench.cli.data_options import cube_option, label_options, reading_options, table_option
from hsbench.cli.messages import say
from hsbench.cli.options import format_option


@click.command(short_help="Apply a saved model to new images or spectra.")
@click.argument("model", type=click.Path(path_type=Path))
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The map: .tif, .hdr, .png, .npy or .csv. For several images, a folder or a name with *.",
)
@click.option("--scene", metavar="NAME", help="A scene from `hsbench data list`.")
@cube_option
@table_option
@label_options
@reading_options
@format_option
def predict(model: Path, format_: str, **options: Any) -> None:
    """Apply a MODEL from `hsbench select --save`, and print each class's share or the range of a quantity.

    Bands are matched by wavelength, else by name, else by number. With labels or a target, the predictions
    are scored too.
    """
    from hsbench.api import predicting
    from hsbench.reporting.tables.formats import render
    from hsbench.text import listed

    found = predicting.predict(model, **options)
    if found.files:
        say(f"Wrote {listed(found.files, 4)}")
    if format_ == "json":
        click.echo(json.dumps(found.to_dict(), indent=2))
    else:
        click.echo(render(found._tables(), format_).rstrip("\n"))
