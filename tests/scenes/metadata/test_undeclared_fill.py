import numpy as np
import pytest

from hsbench import InputError, load_scene
from hsbench.scenes import scene as scene_module
from hsbench.scenes.export.writing import export_bands
from hsbench.scenes.reading import cube_layout
from tests.scenes.forms import field_with_border, warned, write_envi

pytestmark = pytest.mark.filterwarnings("ignore::hsbench.errors.HsbenchWarning")


@pytest.mark.parametrize("largest_in_memory", [0, 2**20])
@pytest.mark.parametrize(
    ("dtype", "fill"),
    [
        ("f4", -9999),
        ("f4", np.finfo("f4").min),
        ("f8", 9.97e36),
        ("f4", 1e6),
        ("f4", -np.arange(1, 21) / 7),
        ("i2", -32768),
        ("i2", -50),
        ("u2", 0),
        ("u2", 65535),
    ],
)
def test_a_filled_border_is_left_out_and_said_to_be(dtype, fill, largest_in_memory, monkeypatch):
    monkeypatch.setattr(cube_layout, "LARGEST_CUBE_IN_MEMORY", largest_in_memory)
    monkeypatch.setattr(scene_module, "_VALUES_PER_STRIP", 600)
    cube, border = field_with_border(dtype)
    cube[border], cube[5, 5, 3] = fill, 0
    scene, said = warned(load_scene, cube=write_envi("field", cube))
    assert np.array_equal(scene.valid, ~border) and "no_data='none'" in said
    assert load_scene(cube="field.hdr", no_data="none").valid is None
    for path in ("out.hdr", "out.tif"):
        export_bands(scene, [3, 4], path)
        again, said = warned(load_scene, cube=path)
        assert np.array_equal(again.valid, ~border) and "taken for no-data" not in said


def test_a_marker_in_single_bands_is_found():
    cube, _ = field_with_border("i2")
    cube[4, 6, 2] = -9999
    assert np.argwhere(~load_scene(cube=write_envi("field", cube)).valid).tolist() == [[4, 6]]


def test_what_could_be_data_is_kept():
    cube, border = field_with_border("i2")
    grey_panel, saturated_inside, spread_out = cube.copy(), cube.copy(), cube * 2 - 7000
    grey_panel[border], saturated_inside[4:8, 4:8] = 2000, 32767
    spread_out[3, 3, 3] = -9999
    photograph = np.where(border[:, :, None], 0, cube[:, :, :3])
    for values in (grey_panel, saturated_inside, spread_out, photograph):
        scene, said = warned(load_scene, cube=write_envi("field", values))
        assert scene.valid is None and not said


def test_a_given_value_joins_the_declared_one():
    cube, border = field_with_border("i2")
    cube[border], cube[5, 5, 0] = -9999, 7
    path = write_envi("field", cube, data_ignore_value=-9999)
    scene = load_scene(cube=path, no_data=7)
    assert np.count_nonzero(~scene.valid) == border.sum() + 1
    export_bands(scene, [0, 1], "out.tif")
    assert np.array_equal(load_scene(cube="out.tif").valid, scene.valid)
    for wrong, message in (("zero", "a number or none"), (0.5, "int16 values"), (70000, "int16 values")):
        with pytest.raises(InputError, match=message):
            load_scene(cube=path, no_data=wrong)
