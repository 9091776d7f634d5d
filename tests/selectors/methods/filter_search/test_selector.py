import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hsbench import HsbenchWarning, InputError, get_selector, load_scene
from hsbench.scenes.band_axis import BandAxis
from hsbench.scenes.filters.responses import filters_of
from hsbench.selectors.methods.filter_search.candidates import designed

AT = np.r_[400:801:10.0, 900:1101:10.0]


@pytest.fixture(scope="module")
def planted():
    """A narrow feature at 500 nm and a broad, faint one at 700 nm, in white noise: each has a matched filter."""
    rng = np.random.default_rng(0)
    bits = rng.integers(2, size=(600, 2))
    features = np.array([3.5 * (AT == 500), 1.5 * 0.5 ** ((2 * (AT - 700) / 80) ** 2)])
    return bits @ features + rng.normal(size=(600, len(AT))), bits @ [1, 2]


def chosen(planted, count=2, order=slice(None), task=None, **options):
    X, y = planted[0][:, order], planted[1]
    scene = load_scene(cube=X, wavelengths=AT[order])
    selector = get_selector("filter-search", count, **options).fit(X, y, image=scene, task=task)
    assert selector.transform(X).shape == (len(X), count)
    return filters_of(selector.details_)


@pytest.mark.parametrize("task", ["classes", "quantity"])
def test_finds_the_matched_filters_in_any_band_order(planted, task):
    narrow, broad = chosen(planted, task=task)
    assert (narrow.centre, narrow.fwhm) == (500, 10)
    assert abs(broad.centre - 700) <= 20 and broad.fwhm == 80
    assert chosen(planted, order=np.random.default_rng(0).permutation(len(AT)), task=task) == [narrow, broad]


def test_constraints_are_met(planted):
    filters = chosen(planted, 4, widths=(20, 50), shape="flat", wavelength_range=(520, 1000), min_spacing=90)
    assert min(np.diff([each.centre for each in filters])) >= 90
    for each in filters:
        assert each.shape == "flat" and 20 <= each.fwhm <= 50 and 520 <= each.reach[0] < each.reach[1] <= 1000


def test_chooses_from_a_list_and_names_what_it_cannot_judge(planted, tmp_path):
    rows = ["part,centre,fwhm", "A,450,20", "B,500,12", "C,690,70", "D,1000,50", "gap,850,40", "laser,633,3"]
    (tmp_path / "offer.csv").write_text("\n".join(rows))
    with pytest.warns(HsbenchWarning) as said:
        assert [each.name for each in chosen(planted, filters=tmp_path / "offer.csv")] == ["B", "C"]
    assert [str(each.message).split(" as ")[1] for each in said] == [
        "over a gap or past the end: gap (850 nm).",
        "narrower than the bands: laser (633 nm).",
    ]
    with pytest.raises(InputError, match=r"only 4 of offer\.csv"):
        chosen(planted, 5, filters=tmp_path / "offer.csv")


def test_without_wavelengths_widths_are_in_bands(planted):
    with pytest.warns(HsbenchWarning, match="counted in bands"):
        narrow, broad = filters_of(get_selector("filter-search", 2).fit(*planted).details_)
    assert (narrow.centre, narrow.fwhm, broad.fwhm) == (11, 1, 8)


@settings(max_examples=8)
@given(st.floats(2, 60), st.integers(60, 80), st.sampled_from([None, 25.0]))
def test_no_candidate_is_narrower_than_the_bands_or_mostly_unmeasured(step, count, stated):
    at = 400 + step * np.delete(np.arange(count + 20), np.s_[count : count + 12])
    widths = stated and np.full(len(at), stated)
    filters = designed(BandAxis.of(at, np.arange(len(at)), widths), None, "gaussian", None).filters
    assert filters and min(each.fwhm for each in filters) >= max(step, stated or 0) - 1e-3
    for each in filters[::10]:
        grid = np.linspace(*each.reach, 500)
        measured = np.abs(grid[:, None] - at).min(axis=1) <= step / 2 + 1e-6
        assert np.average(measured, weights=each.at(grid)) > 0.7


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"widths": (2, 5)}, "bands are 10 nm wide"),
        ({"widths": (80, 20)}, "lower end first"),
        ({"wavelength_range": (810, 890)}, "only 0"),
        ({"min_spacing": 800}, r"only 1 .*'min_spacing' \(800\)"),
        ({"filters": "absent.csv"}, "absent.csv does not exist"),
    ],
)
def test_impossible_options_are_refused(planted, options, message):
    with pytest.raises(InputError, match=message):
        chosen(planted, **options)
