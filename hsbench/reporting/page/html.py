"""report.html: one file that needs no network."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass

from jinja2 import Environment, PackageLoader, StrictUndefined

from hsbench.analysis.comparison import Comparison
from hsbench.analysis.statistics import Estimate
from hsbench.reporting.answer import baseline_gain, headline, runner_up
from hsbench.reporting.figures.canvas import Figure, Rendered
from hsbench.reporting.page.contents import Contents
from hsbench.reporting.tables.notes import standing_notes
from hsbench.reporting.tables.protocol import failure_table, protocol_tables
from hsbench.text import counted

_MOST_BYTES_IN_FULL_COLOUR = 2_000_000


@dataclass(frozen=True)
class Tile:
    """One of the large figures at the top of the page."""

    heading: str
    value: str
    detail: str


def render_page(contents: Contents, drawn: Mapping[Figure, tuple[str, Rendered]]) -> str:
    """``drawn`` gives each figure's file name, without suffix, and its rendering."""
    environment = Environment(
        loader=PackageLoader("hsbench.reporting.page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    heavy = sum(len(files.png) for _, files in drawn.values()) > _MOST_BYTES_IN_FULL_COLOUR
    environment.filters["embed"] = lambda f: base64.b64encode(f.small_png() if heavy else f.png).decode()
    run = contents.run
    first = next((comparison for comparison in contents.comparisons if comparison.winner), None)
    return environment.get_template("report.html").render(
        run=run,
        contents=contents,
        drawn=drawn,
        extent=_extent(contents),
        tiles=_tiles(first) if first else [],
        tiles_setting=first.title if first else "",
        answer=headline(run),
        cautions=standing_notes([first]) if first else [],
        failures=failure_table(run),
        protocol=protocol_tables(run),
    )


def _extent(contents: Contents) -> str:
    run = contents.run
    repeats = max((comparison.n_repeats for comparison in contents.comparisons), default=0)
    sizes = {
        "scene": len(run.scenes),
        "method": len(run.methods),
        "repeat": repeats,
        "result": len(run.cells),
    }
    return " · ".join(counted(number, noun) for noun, number in sizes.items())


def _tiles(comparison: Comparison) -> list[Tile]:
    winner = comparison.winner
    assert winner is not None
    tiles = [Tile("Highest mean OA", winner.method, f"{winner.mean():.2f}% with {winner.size}")]
    second, lead = runner_up(comparison, winner) or (None, None)
    if second and lead:
        tiles.append(_gap_tile(f"Against {second.method} (next best)", lead))
    random = comparison.random_at(winner.count)
    for name, baseline in (("random", None if random is second else random), ("all", comparison.reference)):
        if gain := baseline_gain(comparison, winner, baseline):
            tiles.append(_gap_tile(f"Against {name} bands", gain))
    return tiles


def _gap_tile(heading: str, gap: Estimate) -> Tile:
    return Tile(heading, f"{gap.mean:+z.2f}".replace("-", "−"), f"points, {gap.verdict}")
