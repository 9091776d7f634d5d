from dataclasses import replace
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba_array
from scipy.spatial.distance import pdist

from hsbench.experiment.store.records import MethodRecord
from hsbench.reporting.figures import Curve, accuracy_curve, colours, maps_figure, style
from hsbench.reporting.figures.palette import perceived
from hsbench.reporting.page.contents import Contents
from tests.reporting.generated import HOSTILE, hostile_run, make_run, quantity_run, with_cells

MANY = {f"method-{n}": 70 + n / 4 for n in range(35)} | {"random": 72, "all": 80}
KINDS = ["gain", "ranks", "accuracy", "bands", "frequency", "per", "confusion", "maps", "time"]


def kind(figure):
    return figure.slug.split("-")[0]


def laid_out(figure):
    """The canvas, and its level texts with their boxes; fails if any text leaves the canvas."""
    with style():
        canvas = figure.draw()
        renderer = FigureCanvasAgg(canvas).get_renderer()
        boxes = [(text, text.get_window_extent(renderer)) for axes in canvas.axes for text in axes.texts]
    for text, box in boxes:
        assert canvas.bbox.padded(1).count_contains(box.corners()) == 4, (figure.slug, text)
    return canvas, [(text.get_text(), box) for text, box in boxes if not text.get_rotation()]


def test_37_methods_are_all_named_and_no_labels_overlap():
    figures = Contents(make_run(MANY, repeats=2)).figures
    assert [kind(figure) for figure in figures] == KINDS
    for figure in figures:
        _, texts = laid_out(figure)
        if kind(figure) not in ("confusion", "maps"):
            assert MANY.keys() - {"all", "random"} <= {text for text, _ in texts}, figure.slug
        crowded = [(a, b) for (a, one), (b, two) in combinations(texts, 2) if one.padded(-1).overlaps(two)]
        assert not crowded, figure.slug


def test_hostile_names_stay_text_whatever_the_users_settings():
    with matplotlib.rc_context({"text.usetex": True}):
        for figure in Contents(hostile_run()).figures:
            _, texts = laid_out(figure)
            assert set(HOSTILE) <= {text for text, _ in texts}, figure.slug


@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        (
            {"skills": {"a": 70}, "repeats": 1, "counts": (1,)},
            ["accuracy", "bands", "per", "confusion", "maps"],
        ),
        ({"skills": {"all": 70}}, ["per", "confusion", "maps"]),
        ({"image": False, "wavelengths": False}, [name for name in KINDS if name != "maps"]),
        ({"classes": [f"class {n}" for n in range(60)], "counts": (5,)}, [k for k in KINDS if k != "ranks"]),
    ],
)
@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
def test_unusual_runs_get_the_figures_that_they_can_have(options, kinds):
    figures = Contents(make_run(**options)).figures
    assert [kind(figure) for figure in figures] == kinds
    for figure in figures:
        laid_out(figure)


def test_a_quantity_gets_its_predictions_and_residuals_in_place_of_confusion():
    run = quantity_run({"good": 1, "random": 2, "all": 3}, unit=100, counts=(5,), repeats=2)
    figures = {kind(figure): laid_out(figure)[0] for figure in Contents(run).figures}
    assert list(figures) == ["gain", "accuracy", "bands", "frequency", "predicted", "residuals", "time"]
    errors = np.diff(figures["predicted"].axes[0].lines[1].get_xydata()).ravel()
    assert errors.std() == pytest.approx(100, rel=0.05)
    assert np.array_equal(figures["residuals"].axes[0].lines[1].get_ydata(), errors)
    good, everything = figures["gain"].axes[0].collections[-1].get_offsets()[:, 0]
    assert (good, everything) == pytest.approx((100, -100), rel=0.1)


def test_bands_are_drawn_at_their_wavelengths_across_a_gap():
    run = with_cells(make_run({"a": 70}, counts=(2,)), lambda cell: replace(cell, bands=(3, 50)))
    figure = next(figure for figure in Contents(run).figures if kind(figure) == "bands")
    ticks = laid_out(figure)[0].axes[-1].collections[0]
    assert [segment[0, 0] for segment in ticks.get_segments()] == [430, 900]


def test_maps_colour_each_pixel_by_its_predicted_class():
    run = make_run({"a": 70}, counts=(5,), repeats=2)
    first, second = run.cells
    split = run.split_of(first.setting)
    canvas, _ = laid_out(maps_figure(run, run.cells, "maps", "Maps"))
    truth, predicted = (axes.images[0].get_array() for axes in canvas.axes if axes.images)
    labelled = split.truth > 0
    assert (predicted[~labelled] == 255).all()
    assert np.array_equal(
        (truth == predicted).all(axis=2)[labelled], first.predicted == split.truth[labelled]
    )
    assert maps_figure(run, [second], "maps", "Maps") is None


def test_labels_give_away_per_class_sets_and_test_labels():
    leak = {"b": MethodRecord("gwo", sees_test_labels=True)}
    run = make_run({"a": 70, "b": 70, "c": 70}, records=leak)
    run = with_cells(
        run, lambda cell: replace(cell, bands=tuple(range(1, 21))) if cell.method == "a" else cell
    )
    ranks, accuracy = (dict(laid_out(figure)[1]) for figure in Contents(run).figures[:2])
    assert "a (per class)" in ranks and not any(text.startswith("b") for text in ranks)
    assert list(accuracy) == ["a (per class)", "b (saw test labels)", "c"]


def test_a_published_curve_shares_the_colour_of_ours():
    curves = [
        Curve("a", [1, 2], [5, 6]),
        Curve("b", [1, 2], [7, 8]),
        Curve("paper", [1, 2], [6, 9], follows="b"),
    ]
    canvas, texts = laid_out(accuracy_curve("c", "C", "", curves, chosen=("2 bands", 2)))
    a, b, paper = canvas.axes[0].lines[:3]
    assert a.get_color() != b.get_color() == paper.get_color()
    assert paper.get_linestyle() != b.get_linestyle()
    assert "2 bands" in dict(texts)


def test_class_colours_stay_apart_for_the_colour_blind():
    def closest(palette):
        return min(pdist(vision).min() for vision in perceived(to_rgba_array(palette)[:, :3]))

    assert closest(colours(16)) > 0.06 > 3 * closest(matplotlib.colormaps["tab20"].colors[:16])
    assert len(set(colours(60))) == 60
