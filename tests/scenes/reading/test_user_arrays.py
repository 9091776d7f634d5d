import numpy as np
import pandas as pd
import pytest

from hsbench import HsbenchWarning, InputError, load_scene


def test_arrays_equal_their_files(toy, workspace):
    from_files = load_scene(cube="cube.mat", labels="labels.mat").checksum
    for cube, labels in [toy, (toy[0], "labels.mat"), ("cube.mat", toy[1]), (toy[0].tolist(), 1.0 * toy[1])]:
        assert load_scene(cube=cube, labels=labels).checksum == from_files


def test_a_data_frame_gives_wavelengths_names_and_groups():
    frame = pd.DataFrame(
        {"450": [1, 2, 4], "500": [3, 1, 2], "species": ["oak", None, "ash"], "tree": list("aab")}
    )
    scene = load_scene(cube=frame[["450", "500"]], labels=frame.species, groups=frame.tree)
    assert scene.wavelengths.tolist() == [450, 500] and not scene.is_image
    assert (scene.labels.ravel().tolist(), scene.groups.ravel().tolist()) == ([2, 0, 1], [0, 0, 1])


def test_masked_values_are_missing(toy):
    cube, labels = np.ma.array(toy[0].copy()), np.ma.array(toy[1].copy())
    cube[0, 0, 3] = labels[1, 1] = np.ma.masked
    with pytest.warns(HsbenchWarning, match="1 of 576"):
        scene = load_scene(cube=cube, labels=labels)
    assert scene.labels[0, 0] == scene.labels[1, 1] == 0 and scene.labels[0, 1] == 1


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"cube": np.ones(5)}, r"`cube`: found the shape \(5,\)"),
        ({"cube": [["a", "b"]]}, "`cube`: it must hold numbers"),
        ({"labels": np.ones((5, 4))}, "`labels`.*swapped"),
        ({"labels": np.full((4, 5), 0.5)}, "whole numbers"),
        ({"wavelengths": [400, 500]}, "`wavelengths`: found 2"),
        ({"wavelengths": [1, 2, 3]}, "nanometres"),
    ],
)
def test_bad_arrays_name_their_keyword(keywords, message):
    with pytest.raises(InputError, match=message):
        load_scene(**{"cube": np.arange(60).reshape(4, 5, 3), **keywords})
