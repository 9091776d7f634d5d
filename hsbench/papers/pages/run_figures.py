"""The papers' figures, where they need more of a run than its scores: maps, curves and times."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hsbench.analysis.comparison import Comparison, Series, comparisons
from hsbench.experiment.store.records import Run
from hsbench.papers.judging.our_scores import OurScores, base_and_reading
from hsbench.papers.printed.papers import Paper
from hsbench.papers.protocol.scene_copies import STAND_IN
from hsbench.reporting.figures.canvas import Figure
from hsbench.reporting.figures.classes import draw_grid
from hsbench.reporting.figures.curves import Curve, accuracy_curve
from hsbench.reporting.figures.maps import maps_figure
from hsbench.reporting.tables.notes import standing_notes
from hsbench.reporting.wording import setting_slug

Drawn = Iterator[Figure | None]


def run_figures(run: Run, ours: OurScores) -> list[Figure]:
    figures = []
    for setting in comparisons(run):
        if base_and_reading(setting.setting.classifier)[1] or setting.setting.scene == STAND_IN:
            continue
        notes = standing_notes([setting], [m for m in setting.methods if not base_and_reading(m)[1]])
        for figure in filter(None, _DRAWINGS[ours.paper.key](ours.paper, setting)):
            where = f"{ours.scene_title(setting.setting.scene)}, {setting.split.description}"
            figures.append(
                replace(
                    figure,
                    slug=setting_slug(setting, f"paper-{figure.slug}"),
                    title=f"{figure.title}: {where}, {setting.setting.classifier}",
                    caption=" ".join([figure.caption, *notes]).strip(),
                )
            )
    return figures


def _wlpbs(paper: Paper, setting: Comparison) -> Drawn:
    at_25 = [series for name in ("wlpbs", "lpbs", "mifs") if (series := setting.find(name, 25))]
    yield maps_figure(setting.run, [series.cells[0] for series in at_25], "maps", "Thematic maps at 25 bands")
    errors = {
        s.method: [c.details["prediction_error"][:25] for c in s.cells] for s in at_25 if s.method != "mifs"
    }
    curves = [Curve(name, range(3, 26), np.mean(rows, axis=0)[2:].tolist()) for name, rows in errors.items()]
    caption = "Each band's error when it was added, after the starting pair, as a mean over repeats."
    yield _lines(
        "prediction-error", "Prediction error", caption, curves, "Band added", "RMS error (noise levels)"
    )


def _maxmargin(paper: Paper, setting: Comparison) -> Drawn:
    largest = [
        series.cells[0] for series in setting.column(setting.counts[-1]) if series.method == paper.method
    ]
    yield maps_figure(setting.run, largest, "maps", "Classification map")


def _iggwo(paper: Paper, setting: Comparison) -> Drawn:
    own = [series for series in setting.series if series.method == paper.method]
    if not own or setting.setting.train != "0.2":
        return
    details = own[0].cells[0].details
    gain = Curve(
        "information gain",
        setting.scene.band_numbers.tolist(),
        np.array(details["information_gain"], float).tolist(),
    )
    caption = f"The subsets end at bands {', '.join(map(str, details['subset_end_bands']))}."
    yield _lines("gain", "Information gain", caption, [gain], "Band number", "Information gain (bits)")

    rivals = [series for series in setting.series if series.method in paper.baselines]
    if rivals:
        count = max(rivals, key=lambda series: len(series.cells)).mean_count
        compared = [
            min(own, key=lambda s: abs(s.mean_count - count)),
            *(s for s in rivals if s.mean_count == count),
        ]
        scores = np.array([series.class_scores for series in compared]).T
        names = [f"{series.method}, {series.count}" for series in compared]
        draw = partial(draw_grid, scores, list(setting.split.class_names.values()), names, "Accuracy (%)")
        yield Figure("classes", "Class accuracies", "Each column names a method and its band count.", draw)
    sweep = sorted({series.count for series in rivals if series.count})
    if len(sweep) > 1:
        yield _by_count(setting, (paper.method, *paper.baselines), sweep, "times", seconds=True)

    ablation = ("ig-gwo", "ig-gwo (OA fitness)", "gwo", "gwo (OA fitness)")
    if counts := [series.count for series in setting.series if series.method == "gwo" and series.count]:
        yield _by_count(setting, ablation, counts, "ablation")
        yield _by_count(setting, ablation, counts, "ablation-times", seconds=True)
    yield _effect_of_a(paper, setting)


def _effect_of_a(paper: Paper, setting: Comparison) -> Figure | None:
    prefix = f"{paper.method} (a = "
    by_a = {float(s.method[len(prefix) : -1]): s for s in setting.series if s.method.startswith(prefix)}
    if not by_a or not (default := setting.find(paper.method, next(iter(by_a.values())).count)):
        return None
    repeats = min(len(series.cells) for series in by_a.values())
    by_a[2.0] = replace(default, cells=default.cells[:repeats])
    curve = _accuracy(paper.method, sorted(by_a), [by_a[a] for a in sorted(by_a)])
    caption = f"{default.count} bands, on the same {repeats} splits, with 95% intervals."
    return accuracy_curve("effect-of-a", "The effect of the initial a", caption, [curve], x_label="Initial a")


def _cw(paper: Paper, setting: Comparison) -> Drawn:
    own = [series for series in setting.series if series.method == paper.method]
    if own and setting.setting.classifier == next(iter(setting.run.classifiers)):
        details = own[-1].cells[0].details
        errors = enumerate(details["error_curves"], start=1)
        curves = [Curve(f"cluster {number}", details["epochs"], error) for number, error in errors]
        caption = f"The held-out error of each cluster's sigmoid unit at {own[-1].count} bands, in the first repeat."
        yield _lines("unit-errors", "Error curves", caption, curves, "Epoch", "Held-out error")


def _splitmerge(paper: Paper, setting: Comparison) -> Drawn:
    cells = [series.cells[0] for series in setting.series if series.method in (paper.method, "all")]
    yield maps_figure(setting.run, cells, "maps", "The whole image, with background as a class")


_DRAWINGS: dict[str, Callable[[Paper, Comparison], Drawn]] = {
    "wlpbs": _wlpbs,
    "maxmargin": _maxmargin,
    "iggwo": _iggwo,
    "splitmerge": _splitmerge,
    "cw": _cw,
}


def _lines(
    slug: str, title: str, caption: str, curves: list[Curve], x_label: str, y_label: str
) -> Figure | None:
    return accuracy_curve(slug, title, caption, curves, x_label=x_label, y_label=y_label) if curves else None


def _accuracy(label: str, x: Sequence[float], series: Sequence[Series]) -> Curve:
    margins = [s.margin() if len(s.cells) > 2 else 0 for s in series]
    return Curve(label, x, [s.mean() for s in series], margins, control=label == "random")


def _by_count(
    setting: Comparison,
    methods: Sequence[str],
    counts: Sequence[int],
    slug: str,
    seconds: bool = False,
) -> Figure | None:
    curves = []
    for method in methods:
        series = [s for s in setting.series if s.method == method and s.count in counts]
        x = [s.mean_count for s in series]
        times = [float(np.mean([cell.select_seconds for cell in s.cells])) for s in series]
        curves += [Curve(method, x, times) if seconds else _accuracy(method, x, series)] if series else []
    if seconds:
        return _lines(
            slug, "Selection time", "Means over repeats, on one core.", curves, "Number of bands", "Seconds"
        )
    caption = "Means over repeats, with 95% intervals where there are three or more."
    return _lines(slug, "Accuracy by band count", caption, curves, "Number of bands", "Overall accuracy (%)")
