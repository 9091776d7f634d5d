"""report.html: one file that needs no network."""

import base64
from collections.abc import Mapping

from jinja2 import Environment, PackageLoader, StrictUndefined

from hsbench.reporting.answer import across_settings, in_brief, opening, remarks
from hsbench.reporting.figures.canvas import Figure, Rendered
from hsbench.reporting.page.contents import Contents
from hsbench.reporting.tables.notes import basis_notes, standing_notes
from hsbench.reporting.tables.protocol import failure_table, protocol_tables
from hsbench.reporting.wording import margin_phrase, setting_title
from hsbench.text import counted

_MOST_BYTES_IN_FULL_COLOUR = 2_000_000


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
    environment.filters |= {"setting_title": setting_title, "in_brief": in_brief}
    run, first = contents.run, contents.leading
    return environment.get_template("report.html").render(
        run=run,
        contents=contents,
        drawn=drawn,
        extent=_extent(contents),
        answer=opening(run),
        remarks=[*remarks(run), *(basis_notes(first) + standing_notes([first]) if first else [])],
        further=across_settings(run),
        margin=margin_phrase(first) if first else "the margin",
        n_warnings=sum(len(scene.warnings) for scene in run.scenes.values()),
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
