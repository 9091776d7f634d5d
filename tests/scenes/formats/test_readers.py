import pickle
import struct
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import loadmat, savemat

from hsbench import InputError, load_scene
from hsbench.scenes import scene
from hsbench.scenes.loading import read_label_map
from hsbench.scenes.reading import cube_layout, file_arrays
from tests.scenes.forms import (
    FORMS,
    PROBED,
    edit,
    probe_in_this_process,
    warned,
    write_envi,
    write_hdf5,
    write_mat,
    write_npy,
)

IN_PROCESS = [name for name in FORMS if name not in PROBED]
READ_WHOLE = ("mat", "mat-compressed", "mat-struct", "npz")
pytestmark = pytest.mark.filterwarnings("error::hsbench.errors.HsbenchWarning")


@pytest.fixture(autouse=True)
def sound_files(monkeypatch):
    probe_in_this_process(monkeypatch)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_scene(form, square):
    cube, labels = square
    loaded = load_scene(cube=FORMS[form]("field", cube), labels=FORMS[form]("truth", labels))
    assert np.array_equal(loaded.cube, cube) and np.array_equal(loaded.labels, labels)
    assert (
        type(loaded.cube) is np.ndarray and loaded.cube.flags.c_contiguous and loaded.cube.dtype == np.int16
    )
    assert (loaded.name, loaded.class_names) == ("field", {1: "1", 2: "2", 7: "7"})
    assert loaded.checksum == scene.Scene("field", cube, labels, np.arange(1, 6)).checksum


@settings(max_examples=120)
@given(
    form=st.sampled_from([name for name in IN_PROCESS if not name.startswith(("erdas", "esri"))]),
    dtype=st.sampled_from(["u1", "i2", "u2", "i4", "u4", "f4", "f8"]),
    shape=st.tuples(st.integers(2, 20), st.integers(2, 20), st.integers(2, 9)),
)
def test_any_shape_and_type_is_read_back(form, dtype, shape):
    cube = np.random.default_rng(0).uniform(0, 250, shape).astype(dtype)
    cube[0, 0], cube[-1, -1] = 0, 251
    loaded = load_scene(cube=FORMS[form]("any", cube) + ":bands-last")
    assert loaded.cube.dtype == dtype and np.array_equal(loaded.cube, cube)


@pytest.mark.parametrize("form", [name for name in FORMS if name not in READ_WHOLE])
def test_a_large_cube_is_read_in_strips_and_pickles_by_path(form, toy, monkeypatch):
    monkeypatch.setattr(cube_layout, "LARGEST_CUBE_IN_MEMORY", 0)
    monkeypatch.setattr(file_arrays, "_READ_AHEAD_BYTES", 5 * toy[0][0].nbytes)
    monkeypatch.setattr(scene, "_VALUES_PER_STRIP", 3 * toy[0][0].size)
    lazy = load_scene(cube=FORMS[form]("field", toy[0]), drop_bands="2,5-6").cube
    expected = np.delete(toy[0], [1, 4, 5], axis=2)
    assert isinstance(lazy, file_arrays.LazyCube) and lazy.shape == expected.shape
    for index in np.s_[3:9, 4:5, 22:99, 5:5, -1, ::-3, (7, 2), (slice(2, 4), 1, [0, 3]), (..., 2)]:
        assert np.array_equal(lazy[index], expected[index])
    packed = pickle.dumps(lazy)
    monkeypatch.chdir("..")
    assert len(packed) < expected.nbytes / 3 and np.array_equal(pickle.loads(packed), expected)
    for bands in ([4], [9, 0, 3, 9]):
        assert np.array_equal(lazy.only(np.array(bands))[2:19], expected[2:19, :, bands])


def test_a_few_bands_of_a_large_cube_are_read_alone(toy):
    asked = []

    def reader(index):
        asked.append(toy[0][index].shape)
        return toy[0][index]

    stored = file_arrays.FileArray(Path("field"), "", toy[0].shape, toy[0].dtype, reader, (8, 24, 1))
    lazy = file_arrays.LazyCube(stored, (0, 1, 2)).only(np.array([7, 2]))
    strips = [lazy[first : first + 3] for first in range(0, 24, 3)]
    assert np.array_equal(np.concatenate(strips), toy[0][:, :, [7, 2]])
    assert asked == [(8, 24, 2)] * 3  # each block once


def test_big_endian_matlab_file(square):
    cube = square[0]
    values = cube.astype(">i2").tobytes(order="F")
    matrix = (
        struct.pack(">4I2I3i4x2H4s2I", 6, 8, 10, 0, 5, 12, *cube.shape, 1, 1, b"a", 3, len(values)) + values
    )
    Path("old.mat").write_bytes(
        b"MATLAB 5.0".ljust(124) + b"\1\0MI" + struct.pack(">2I", 14, len(matrix)) + matrix
    )
    assert np.array_equal(loadmat("old.mat")["a"], cube)
    assert np.array_equal(load_scene(cube="old.mat").cube, cube)


@pytest.mark.parametrize("axes", [(2, 0, 1), (0, 2, 1)])
def test_the_labels_tell_where_the_bands_are(axes, square):
    cube, labels = square
    loaded = load_scene(cube=write_mat("c", cube.transpose(axes)), labels=write_mat("l", labels))
    assert np.array_equal(loaded.cube, cube)


def test_bands_first_without_labels(indian_pines):
    cube = indian_pines.cube[:40, :40, ::7]
    first = np.moveaxis(cube, 2, 0)
    loaded, said = warned(load_scene, cube=write_npy("square", first))
    assert np.array_equal(loaded.cube, cube) and "read as bands×rows×columns" in said
    assert "bands may come first" in warned(load_scene, cube=write_npy("oblong", first[:, :35]))[1]
    assert np.array_equal(load_scene(cube="oblong.npy:bands-first").cube, cube[:35])
    np.savez("both.npz", cube=first[:, :35], wavelengths=np.linspace(0.4, 2.5, len(first)))
    loaded = load_scene(cube="both.npz")
    assert np.array_equal(loaded.cube, cube[:35]) and loaded.wavelengths[-1] == 2500
    assert load_scene(cube=write_npy("usual", indian_pines.cube[:30, :50, :50])).cube.shape == (30, 50, 50)


def test_pixels_in_columns_with_image_size():
    cube = np.random.default_rng(0).random((20, 15, 4))
    savemat("y.mat", {"Y": cube.reshape(300, 4, order="F").T, "nRow": np.uint8(20), "nCol": np.uint8(15)})
    assert np.array_equal(load_scene(cube="y.mat").cube, cube)


def test_spectra_with_a_label_vector_are_a_table(square):
    spectra, labels = square[0].reshape(36, 5), np.arange(36) % 3
    np.savez("xy.npz", X=spectra, y=labels)
    loaded, said = warned(load_scene, cube="xy.npz", labels="xy.npz")
    assert not loaded.is_image and np.array_equal(loaded.cube[:, 0], spectra)
    assert loaded.class_names == {1: "0", 2: "1", 3: "2"} and "`unlabelled=0`" in said


def test_several_fitting_arrays_are_listed(square):
    cube, labels = square
    savemat("all.mat", {"raw": cube, "smooth": cube // 2, "gt": labels, "train": labels.T, "note": "text"})
    with pytest.raises(InputError, match=r"raw \(6×6×5\), smooth \(6×6×5\).*all.mat:raw"):
        load_scene(cube="all.mat")
    with pytest.raises(InputError, match=r"could be the labels: gt \(6×6\), train \(6×6\)"):
        load_scene(cube="all.mat:smooth", labels="all.mat")
    with pytest.raises(InputError, match=r"no array of numbers called 'rwa'.*raw"):
        load_scene(cube="all.mat:rwa")
    loaded = load_scene(cube="all.mat:smooth", labels="all.mat:GT")
    assert np.array_equal(loaded.cube, cube // 2) and np.array_equal(loaded.labels, labels)


def test_hdf5_attributes_give_wavelengths_and_no_data(square):
    cube = square[0]
    cube[1, 2] = -9999
    with h5py.File(write_hdf5("neon", cube), "r+") as file:
        file["site/values"].attrs["Data_Ignore_Value"] = -9999.0
        file["site/Metadata/Wavelength"] = np.float32([0.40002, 0.5, 0.6, 0.7, 0.8])
        file["site/Metadata/Wavelength"].attrs["Units"] = "microns"
    loaded, said = warned(load_scene, cube="neon.h5:/site/values")
    assert loaded.wavelengths.tolist() == [400.02, 500, 600, 700, 800]
    assert np.argwhere(~loaded.valid).tolist() == [[1, 2]] and "1 of 36 pixels" in said


def test_envi_as_people_write_it(square):
    cube = square[0]
    Path("SCAN.RAW").write_bytes(b"7 bytes" + cube.transpose(0, 2, 1).astype(">i2").tobytes())
    header = (
        "ENVI\n; bands = 99\ndescription = {a = b,\n µ}\nSAMPLES=6\nLines   = 6\nbands = 5\nData Type = 2\n"
        "interleave = Bil\nbyte order = 1\nheader offset = 7\nwavelength units = Micrometers\n"
        "wavelength = {\n0.4, 0.5,\n; overlap\n0.6, 0.7, 0.8,\n}\nbbl = {1, 0, 1.0, 1, 1}\n"
    )
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        Path("scan.HDR").write_text(header, encoding=encoding, newline="\r\n")
        for path in ("scan.HDR", "SCAN.RAW"):
            loaded, said = warned(load_scene, cube=path)
            assert np.array_equal(loaded.cube, cube[:, :, [0, 2, 3, 4]]) and "listed as bad: 2" in said
            assert loaded.band_numbers.tolist() == [1, 3, 4, 5]
            assert loaded.wavelengths.tolist() == [400, 600, 700, 800]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"interleave = bsq", b"interleave = bsx", "must be bsq, bil or bip"),
        (b"interleave = bsq", b"", "'interleave' is missing"),
        (b"lines = 6", b"lines = 5", "describes 300 bytes, but field.img has 360"),
        (b"lines = 6", b"lines = six", "'lines' is 'six'"),
        (b"lines = 6", b"", "no line 'lines"),
        (b"lines = 6", b"lines = 6\nlines = 3", "both 6 and 3"),
        (b"data type = 2", b"data type = 6", "'data type' is 6"),
        (b"lines = 6", b"lines = 6\nbbl = {1, 0}", "2 values for 5 bands"),
        (b"lines = 6", b"lines = 6\nwavelength = {1, 2", "no closing brace"),
    ],
)
def test_faulty_envi_headers(old, new, message, square):
    edit(write_envi("field", square[0]), old, new)
    with pytest.raises(InputError, match=message):
        load_scene(cube="field.hdr")


def test_envi_class_names(square):
    names = ["Unclassified", "Oak", "Pine", *"3456", "Water"]
    truth = write_envi("truth", square[1], class_names=names, file_type="ENVI Classification")
    loaded = load_scene(cube=write_npy("field", square[0]), labels=truth)
    assert loaded.class_names == {1: "Oak", 2: "Pine", 7: "Water"}


def test_label_maps_for_splits_keep_their_numbers(square):
    labels = square[1]
    assert np.array_equal(read_label_map(write_mat("train", labels.astype(float)), (6, 6, 5)), labels)
    with pytest.raises(InputError, match="is 6×6, but the cube has 6×7 pixels"):
        read_label_map("train.mat", (6, 7))
