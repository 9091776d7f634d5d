"""Writing a run's results, tables, figures and page into its folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from hsbench.experiment.store.records import Run
from hsbench.files import replacing, write_text
from hsbench.reporting.figures.canvas import Figure, Rendered
from hsbench.reporting.page.contents import Contents, Section
from hsbench.reporting.page.html import render_page
from hsbench.reporting.tables.formats import SUFFIXES, render
from hsbench.reporting.tables.results_csv import write_results
from hsbench.text import distinct, slugify

__all__ = ["Section", "write_figure", "write_report", "write_results"]

# Lists the files of the last report, so that stale ones can go and the user's own can stay.
_MANIFEST = ".written"
# A worker needs about as long to import Matplotlib as to draw five figures.
_FIGURES_PER_WORKER = 8


def write_report(run: Run, folder: Path, extra: Sequence[Section] = (), jobs: int = 1) -> None:
    """Write results.csv, tables/, figures/ and report.html. ``extra`` sections follow the figures."""
    folder = Path(folder)
    write_results(run, folder)
    contents = Contents(run, extra)
    tables, figures = contents.tables, contents.figures
    table_files = {
        name + suffix: render([table], format).encode()
        for table, name in zip(tables, distinct(slugify(table.slug) for table in tables), strict=True)
        for format, suffix in SUFFIXES.items()
    }
    _replace_files(folder / "tables", table_files)

    names = distinct(slugify(figure.slug) for figure in figures)
    drawn = list(zip(names, _render(figures, jobs), strict=True))
    figure_files = {f"{name}.png": files.png for name, files in drawn}
    _replace_files(folder / "figures", figure_files | {f"{name}.pdf": files.pdf for name, files in drawn})
    write_text(folder / "report.html", render_page(contents, dict(zip(figures, drawn, strict=True))))


def write_figure(figure: Figure, folder: Path) -> Path:
    """Write one figure as PNG and PDF, named after its slug, and return the PNG's path."""
    files, path = figure.render(), folder / f"{slugify(figure.slug)}.png"
    folder.mkdir(parents=True, exist_ok=True)
    _write_bytes(path, files.png)
    _write_bytes(path.with_suffix(".pdf"), files.pdf)
    return path


def _render(figures: Sequence[Figure], jobs: int) -> list[Rendered]:
    workers = min(jobs, len(figures) // _FIGURES_PER_WORKER)
    if workers < 2:
        return [figure.render() for figure in figures]
    from joblib import Parallel, delayed

    return Parallel(n_jobs=workers, batch_size=1)(delayed(figure.render)() for figure in figures)


def _write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as partial:
        partial.write_bytes(content)


def _replace_files(folder: Path, files: Mapping[str, bytes]) -> None:
    manifest = folder / _MANIFEST
    before = set(manifest.read_text("utf-8", errors="replace").split()) if manifest.is_file() else set()
    # Listed before they are written, so that an interruption leaves no file unaccounted for.
    write_text(manifest, "".join(f"{name}\n" for name in sorted(before | files.keys())))
    for name, content in files.items():
        _write_bytes(folder / name, content)
    for path in folder.iterdir():
        if path.name in before and path.name not in files and path.is_file():
            path.unlink(missing_ok=True)
    write_text(manifest, "".join(f"{name}\n" for name in sorted(files)))
