import json

import numpy as np
import pytest

import hsbench as hs

FILES = {"cube": "cube.mat", "labels": "labels.mat"}


def test_gives_what_the_command_line_prints(hsbench):
    printed = hsbench("select --cube cube.mat --labels labels.mat --bands 4 --drop-bands 1-3 --format json")
    assert hs.select(**FILES, bands=4, drop_bands=[1, 2, 3]).to_dict() == json.loads(printed.stdout)


def test_bands_are_numbered_as_in_the_file_and_exported(toy, workspace):
    scene = hs.load_scene(cube=toy[0], labels=toy[1], wavelengths=400 + 10 * np.arange(16), drop_bands=1)
    choice = hs.select(scene, hs.get_selector("mrmr", n_bands=3))
    assert choice.wavelengths == [390 + 10 * band for band in choice.bands] and len(choice.bands) == 3
    np.testing.assert_array_equal(np.load(choice.export("few.npy")), toy[0][..., np.array(choice.bands) - 1])


def test_auto_has_a_curve_and_writes_nothing(workspace, capfd):
    before = set(workspace.iterdir())
    choice = hs.select(**FILES, method="opbs", bands="auto", classifier="knn", jobs=1, progress=False)
    assert choice.curve.set_index("n_bands").oa[len(choice.bands)] >= choice.curve.oa.max() - 1
    assert choice.plot().axes and "<table>" in choice._repr_html_()
    assert set(workspace.iterdir()) == before and capfd.readouterr() == ("", "")


def test_an_option_without_effect_is_a_warning(workspace):
    with pytest.warns(hs.HsbenchWarning, match="`tolerance` applies only to `bands='auto'`"):
        hs.select(**FILES, bands=2, tolerance=3)


@pytest.mark.parametrize("bands", [0, 2.5, "few", [3, 4], True])
def test_a_bad_count_names_the_keyword(workspace, bands):
    with pytest.raises(hs.InputError, match="`bands`"):
        hs.select(**FILES, bands=bands)


def test_a_saved_estimate_is_not_flattered_by_the_selection(workspace):
    X, y = np.random.default_rng(0).normal(size=(120, 400)), np.arange(120) % 2 + 1
    choice = hs.select(cube=X, labels=y, method="mrmr", bands=10, model="lda", jobs=1, progress=False)
    assert choice.accuracy is None and choice.save("noise.hsb").is_file()
    assert 38 < choice.accuracy < 62 and "Expect about" in repr(choice)


def test_filters_are_drawn_with_their_centres_and_widths(toy):
    scene = hs.load_scene(cube=toy[0], labels=toy[1], wavelengths=400 + 10 * np.arange(16))
    choice = hs.select(scene, bands=2, widths=20, shape="flat", centre_tolerance=0)
    texts = {text.get_text() for axes in choice.plot().axes for text in axes.texts}
    assert choice.centre_tolerance is None and {f"{each['centre']:g}/20" for each in choice.filters} <= texts
    with pytest.raises(hs.InputError, match="no accuracy curve"):
        choice.plot("curve")
