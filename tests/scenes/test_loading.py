from pathlib import Path

import numpy as np
import pytest

from hsbench import InputError, load_scene
from hsbench.scenes import scene
from tests.scenes.forms import warned, write_envi, write_mat, write_npy


def load(cube, labels, **options):
    return warned(load_scene, cube=write_npy("field", cube), labels=write_npy("truth", labels), **options)


def test_indian_pines_is_the_default(indian_pines):
    assert indian_pines.cube.shape == (145, 145, 200) and load_scene().checksum == indian_pines.checksum
    counts = dict(
        zip(indian_pines.class_names.values(), np.bincount(indian_pines.labels.ravel())[1:], strict=True)
    )
    assert (counts["Oats"], counts["Soybean-mintill"], sum(counts.values())) == (20, 2455, 10249)
    assert indian_pines.wavelengths[[0, 102, 103, 199]].tolist() == [400.02, 1352.68, 1412.39, 2489.11]
    assert "Baumgardner" in indian_pines.credit and not indian_pines.notes


def test_bad_pixels_and_dead_bands_are_left_out_and_counted(square, monkeypatch):
    monkeypatch.setattr(scene, "_VALUES_PER_STRIP", 60)
    cube, labels = square[0].astype(np.float32), square[1]
    cube[:, :, 1], cube[1:, :, 3] = 4, np.nan
    cube[0, 1, :2], cube[5, 0, 4] = (np.inf, 9), np.nan
    loaded, said = load(cube, labels, drop_bands=[3])
    assert loaded.band_numbers.tolist() == [1, 5]
    assert np.argwhere(~loaded.valid).tolist() == [[0, 1], [5, 0]] and loaded.labels[0, 1] == 0
    assert "2 of 5 bands are left out (without data: 4; constant: 2)" in said
    assert "2 of 36 pixels (1 labelled)" in said


def test_a_band_that_varies_only_in_the_last_strip_is_alive(square, monkeypatch):
    monkeypatch.setattr(scene, "_VALUES_PER_STRIP", 30)
    cube, labels = square
    cube[:, :, 2], cube[5, :, 2] = 0, 1
    assert load(cube, labels)[0].n_bands == 5


def test_a_wide_no_data_border_costs_no_band(square):
    cube = square[0].astype(np.float32)
    cube[:4] = np.finfo(np.float32).min
    loaded, _ = warned(load_scene, cube=write_envi("field", cube, data_ignore_value="-3.40282e+38"))
    assert loaded.n_bands == 5 and loaded.valid.sum(axis=1).tolist() == [0, 0, 0, 0, 6, 6]


def test_a_class_that_loses_every_pixel_is_named(square):
    cube, labels = square[0].astype(float), square[1]
    cube[labels == 2] = np.nan
    loaded, said = load(cube, labels)
    assert list(loaded.class_names) == [1, 7] and "no valid pixels and are left out: 2" in said


def test_labels_may_be_floats_with_a_third_axis(square):
    cube, labels = square
    floats = np.where(labels == 0, np.nan, labels)[:, :, None]
    assert np.array_equal(load(cube, floats)[0].labels, labels)


@pytest.mark.parametrize("marker", [255, "255", -1])
def test_another_unlabelled_value_makes_zero_a_class(marker, square):
    cube, labels = square
    loaded, _ = load(cube, np.where(labels == 0, int(marker), labels.astype(int) - 1), unlabelled=marker)
    assert loaded.class_names == {1: "0", 2: "1", 3: "6"}
    assert np.array_equal(loaded.labels, np.minimum(labels, 3))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda labels: labels[:3], "truth.npy is 3×6, but the cube has 4×6 pixels"),
        (lambda labels: labels.T, "swapped"),
        (lambda labels: labels / 2, "0.5, but class labels are whole numbers"),
        (lambda labels: labels - 1.0, "unlabelled=-1"),
        (lambda labels: labels * 0, "no labelled pixels"),
    ],
)
def test_unusable_labels(change, message, square):
    with pytest.raises(InputError, match=message):
        load(square[0][:4], change(square[1][:4]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "indian_pine"}, "Did you mean 'indian_pines'"),
        ({"name": "field.mat"}, "`cube`"),
        ({"name": "ksc", "cube": "field.mat"}, "only one"),
        ({"cube": "field.mat", "label_column": "x"}, "has none of that name"),
        ({"table": "field.mat"}, "not a CSV"),
        ({"table": np.zeros((2, 2))}, "must be a path, not ndarray"),
        ({"cube": "field.mat", "drop_bands": "4-7"}, "bands 1 to 5, so no 6-7"),
        ({"cube": "field.mat", "drop_bands": "1-5"}, "leaves none"),
        ({"cube": "absent.mat:x"}, "absent.mat does not exist"),
        ({"cube": "truth.mat"}, "is 6×6, but a cube is"),
        ({"cube": "."}, "is a folder"),
    ],
)
def test_bad_arguments(arguments, message, square):
    write_mat("field", square[0]), write_mat("truth", square[1])
    with pytest.raises(InputError, match=message):
        load_scene(**arguments)


def test_a_file_cannot_pass_for_a_standard_scene(square):
    assert load_scene(cube=Path(write_mat("Indian_pines", square[0]))).name == "Indian_pines_file"


def test_other_labels_for_a_standard_scene_are_noted(indian_pines):
    fewer = np.where(indian_pines.labels == 9, 0, indian_pines.labels)
    loaded = load_scene("indian_pines", labels=write_npy("fewer", fewer))
    assert "fewer.npy (10,229 labelled pixels)" in loaded.notes[0] and loaded.class_names[1] == "Alfalfa"
    assert load_scene(labels=write_npy("merged", indian_pines.labels // 9)).class_names == {1: "1"}
    assert not load_scene(labels=write_npy("same", indian_pines.labels)).notes
