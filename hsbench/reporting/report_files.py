"""Writing a run's results, tables, figures and page into its folder."""

import pickle
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from hsbench.experiment.running.runner import Workers
from hsbench.experiment.store.records import Run
from hsbench.files import write_text
from hsbench.reporting.figures.canvas import Figure, Rendered
from hsbench.reporting.ledger import Ledger, key_of, write_if_changed
from hsbench.reporting.page.contents import Contents, Section
from hsbench.reporting.page.html import render_page
from hsbench.reporting.tables.formats import SUFFIXES, render
from hsbench.reporting.tables.results_csv import write_results
from hsbench.reporting.tables.table import Table
from hsbench.text import distinct, slugify

__all__ = ["Section", "write_figure", "write_report", "write_results"]

# Lists the files of the last report, so that stale ones can go and the user's own can stay.
_MANIFEST = ".written"
# A worker needs about as long to import Matplotlib as to draw five figures.
_FIGURES_PER_WORKER = 8
_ONE_WORKER = Workers(1)


def write_report(
    run: Run, folder: Path, extra: Sequence[Section] = (), workers: Workers = _ONE_WORKER
) -> None:
    """Write the CSV files, tables/, figures/ and report.html. ``extra`` sections follow the figures."""
    folder = Path(folder)
    write_results(run, folder)
    contents = Contents(run, extra)
    _write_tables(contents.tables, folder / "tables")
    drawn = _write_figures(contents.figures, folder, workers)
    write_if_changed(folder / "report.html", render_page(contents, drawn).encode(errors="replace"))


def report_names(folder: Path) -> list[str]:
    """The files that `write_report` last wrote, relative to ``folder``."""
    listed = [f"{part}/{name}" for part in ("tables", "figures") for name in _listed(folder / part)]
    return ["results.csv", "comparisons.csv", "report.html", *listed]


def write_figure(figure: Figure, folder: Path) -> Path:
    """Write one figure as PNG and PDF, named after its slug, and return the PNG's path."""
    files, path = figure.render(), folder / f"{slugify(figure.slug)}.png"
    write_if_changed(path, files.png)
    write_if_changed(path.with_suffix(".pdf"), files.pdf)
    return path


def _write_tables(tables: Sequence[Table], folder: Path) -> None:
    files = {
        name + suffix: render([table], format).encode()
        for table, name in zip(tables, distinct(slugify(table.slug) for table in tables), strict=True)
        for format, suffix in SUFFIXES.items()
    }
    with _replacing_files(folder, files):
        for name, content in files.items():
            write_if_changed(folder / name, content)


def _write_figures(
    figures: Sequence[Figure], folder: Path, workers: Workers
) -> dict[Figure, tuple[str, Rendered]]:
    """Draw those whose content has changed, and read the others back."""
    ledger = Ledger(folder)
    names = dict(zip(figures, distinct(slugify(figure.slug) for figure in figures), strict=True))
    parts = {figure: f"figures/{name}" for figure, name in names.items()}
    keys = {figure: _figure_key(figure) for figure in figures}
    changed = [
        figure for figure in figures if not (keys[figure] and ledger.is_current(parts[figure], keys[figure]))
    ]
    with _replacing_files(
        folder / "figures", [name + end for name in names.values() for end in (".png", ".pdf")]
    ):
        drawn = workers.results_of([figure.render for figure in changed], _FIGURES_PER_WORKER)
        for figure, files in zip(changed, drawn, strict=True):
            part = parts[figure]
            ledger.write(part, keys[figure], {f"{part}.png": files.png, f"{part}.pdf": files.pdf})
    ledger.save()
    return {figure: (name, Rendered.read(folder / parts[figure])) for figure, name in names.items()}


def _figure_key(figure: Figure) -> str:
    try:
        return key_of(figure.draw)
    except (pickle.PicklingError, AttributeError, TypeError):  # a local function: it is drawn every time
        return ""


def _listed(folder: Path) -> set[str]:
    manifest = folder / _MANIFEST
    return set(manifest.read_text("utf-8", errors="replace").split()) if manifest.is_file() else set()


@contextmanager
def _replacing_files(folder: Path, names: Collection[str]) -> Iterator[None]:
    """Once the block has written ``names``, remove the other files of the last report."""
    manifest, before = folder / _MANIFEST, _listed(folder)
    # Listed before they are written, so that an interruption leaves no file unaccounted for.
    write_text(manifest, "".join(f"{name}\n" for name in sorted(before | set(names))))
    yield
    for path in folder.iterdir():
        if path.name in before and path.name not in names and path.is_file():
            path.unlink(missing_ok=True)
    write_text(manifest, "".join(f"{name}\n" for name in sorted(names)))
