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
