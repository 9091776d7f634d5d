"""The command line: it parses and prints. Commands import the library when called, to keep --help quick."""

import click

from hsbench import __version__
from hsbench.cli.data import data
from hsbench.cli.leaderboard import leaderboard
from hsbench.cli.messages import PlainErrors
from hsbench.cli.methods import methods
from hsbench.cli.predict import predict
from hsbench.cli.reproduce import reproduce
from hsbench.cli.run import compare, report, run
from hsbench.cli.select import select


@click.group(
    "hsbench",
    cls=PlainErrors,
    commands=[compare, select, predict, run, reproduce, leaderboard, report, methods, data],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, prog_name="hsbench")
def main() -> None:
    """Choose hyperspectral bands, and compare band-selection methods fairly.

    \b
      hsbench compare --methods wlpbs,lpbs,mifs
      hsbench select --cube field.hdr --labels field_labels.hdr --bands 8 --save model.hsb
      hsbench predict model.hsb --cube new_field.hdr --out map.tif

    Results go to standard output, progress and warnings to standard error. The exit status is 1 when a cell
    or a check failed, and 2 for bad input.
    """
