"""Damaged and lying files end in one clear error, without the memory that they claim."""

import io
import struct
import subprocess
import tracemalloc
import zipfile
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st

from hsbench import InputError, load_scene
from hsbench.scenes.export.writing import export_bands
from hsbench.scenes.formats import probing
from hsbench.scenes.reading import limits
from tests.scenes.forms import (
    FORMS,
    GRID,
    PROBED,
    edit,
    warned,
    write_envi,
    write_hdf5,
    write_mat,
    write_npy,
    write_raster,
    write_tiff,
)

CUBE = np.random.default_rng(2).integers(1, 9000, (7, 9, 5), dtype=np.int16)
# Damage in these is bound to be noticed. In the others, a changed byte may be a valid value or byte order.
CHECKSUMMED = ("mat-compressed", "mat-struct", "npz")
changes = st.lists(st.tuples(st.integers(0, 1200), st.integers(0, 255)), min_size=1, max_size=4)


def damage_and_load(form, changes):
    source = FORMS[form]("field", CUBE)
    path = Path(source.partition(":")[0])
    content = bytearray(path.read_bytes())
    for position, byte in changes:
        content[position % len(content)] = byte
    path.write_bytes(content)
    try:
        return warned(load_scene, cube=source)
    except InputError as error:
        assert "field" in str(error)
        return None, ""


@pytest.mark.parametrize("form", [name for name in FORMS if name not in PROBED])
@given(changes=changes)
def test_random_damage_gives_an_error_or_values(form, changes):
    loaded, said = damage_and_load(form, changes)
    if loaded and (form in CHECKSUMMED or (form.startswith("envi") and not said)):
        assert np.array_equal(loaded.cube, CUBE)


@pytest.mark.parametrize("form", PROBED)
@settings(max_examples=3)
@given(changes=changes)
def test_random_damage_to_hdf5_or_netcdf_gives_an_error_or_a_scene(form, changes):
    loaded, _ = damage_and_load(form, changes)
    assert loaded is None or loaded.cube.size <= CUBE.size


@pytest.mark.parametrize("form", FORMS)
def test_a_truncated_file_is_refused(form):
    source = FORMS[form]("field", CUBE)
    path = Path(source.partition(":")[0].replace(".hdr", ".bil" if form == "esri" else ".img"))
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(InputError, match="truncated"):
        load_scene(cube=source)


def decorated_tiff():
    def finish(dataset):
        dataset.write_mask(CUBE[:, :, 0] > 900)
        dataset.scales, dataset.descriptions = [0.5] * 5, [f"{400 + band} nm" for band in range(5)]

    return write_raster("field.tif", CUBE, finish=finish, nodata=-1, **GRID)


def placed_envi():
    write_raster("field.img", CUBE, "ENVI", nodata=-1, **GRID)
    return "field.hdr"


def picture():
    return write_raster("field.png", CUBE[:, :, :3].astype(np.uint8), "PNG")


@pytest.mark.parametrize("write", [decorated_tiff, placed_envi, picture])
@given(changes=changes)
def test_random_damage_to_metadata_gives_an_error_or_an_export(write, changes):
    path = Path(write())
    content = bytearray(path.read_bytes())
    for position, byte in changes:
        content[position % len(content)] = byte
    path.write_bytes(content)
    try:
        loaded, _ = warned(load_scene, cube=path)
    except InputError as error:
        assert "field" in str(error)
    else:
        assert all(
            warned(export_bands, loaded, [0], name)[0][0].stat().st_size for name in ("out.tif", "out.hdr")
        )


@pytest.mark.parametrize("write", [decorated_tiff, picture])
def test_a_file_cut_anywhere_is_refused_or_whole(write):
    path = Path(write())
    content, (whole, _) = path.read_bytes(), warned(load_scene, cube=path)
    for size in range(1, len(content), len(content) // 40):
        path.write_bytes(content[:size])
        try:
            assert warned(load_scene, cube=path)[0].checksum == whole.checksum
        except InputError as error:
            assert "field" in str(error)


@pytest.mark.parametrize("garbled", [b"</Itex>", b"</Ite\x8d>"])
def test_garbled_band_metadata_are_not_passed_over(garbled, capfd):
    edit(decorated_tiff(), b"</Item>", garbled)
    with pytest.raises(InputError, match=r"field\.tif is damaged"):
        load_scene(cube="field.tif")
    assert not capfd.readouterr().err


def test_a_cut_sidecar_is_pointed_out():
    Path("field.tif.aux.xml").write_text('<PAMDataset><PAMRasterBand band="1"><NoDataValue>7')
    assert "field.tif.aux.xml is damaged" in warned(load_scene, cube=write_raster("field.tif", CUBE))[1]


def test_a_classic_netcdf_file_short_of_a_few_bytes_is_refused():
    path = Path(FORMS["netcdf-classic"]("field", CUBE))
    path.write_bytes(path.read_bytes()[:-8])
    with pytest.raises(InputError, match="truncated"):
        load_scene(cube=path)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("leaf.asd", b"as7" + bytes(600), "ASD spectrometer.*ViewSpec"),
        ("leaf.001", b"ASD" + bytes(600), "ASD spectrometer.*`table`"),
        ("leaf.txt", b"/*** Spectra Vista SIG Data ***/\r\nname= a\r\n", "Spectra Vista.*spectrolab"),
        ("leaf.SED", b"Comment: \r\nVersion: 2.2\r\n", "Spectral Evolution.*spectrolab"),
        ("scene.hdf", b"\x0e\x03\x13\x01" + bytes(60), "HDF4.*h4toh5 scene.hdf"),
    ],
)
@pytest.mark.parametrize("option", ["cube", "table"])
def test_a_format_that_is_not_read_is_named(name, content, message, option):
    Path(name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_scene(**{option: name})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\n<!DOCTYPE html><title>403</title>", "web page"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"MATLAB 5.0 MAT-file", "truncated"),
        (b"\1\2\3", "not a MATLAB file"),
    ],
)
def test_what_a_failed_download_leaves(content, message):
    Path("scene.mat").write_bytes(content)
    with pytest.raises(InputError, match=f"scene.mat.*{message}"):
        load_scene(cube="scene.mat")


def lying_envi():
    edit(write_envi("lie", CUBE), b"lines = 7", b"lines = 7000000")
    return "lie.hdr"


def huge_npy_header():
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        file, {"descr": "<i2", "fortran_order": False, "shape": (9000, 900, 90)}
    )
    return file.getvalue() + CUBE.tobytes()


def lying_npy():
    Path("lie.npy").write_bytes(huge_npy_header())
    return "lie.npy"


def lying_npz():
    with zipfile.ZipFile("lie.npz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("cube.npy", huge_npy_header())
    return "lie.npz"


def lying_compressed_mat():
    write_mat("lie", CUBE)
    edit("lie.mat", struct.pack("<3i", 7, 9, 5), struct.pack("<3i", 7000, 9000, 5))
    edit("lie.mat", struct.pack("<2I", 3, CUBE.nbytes), struct.pack("<2I", 3, CUBE.nbytes * 10**6))
    content = Path("lie.mat").read_bytes()
    packed = zlib.compress(content[128:])
    Path("lie.mat").write_bytes(content[:128] + struct.pack("<2I", 15, len(packed)) + packed)
    return "lie.mat"


def lying_hdf5():
    with h5py.File("lie.h5", "w") as file:
        file.create_dataset("cube", (90000, 9000, 200), "i2", chunks=CUBE.shape, compression="gzip")[
            :7, :9, :5
        ] = CUBE
    return "lie.h5"


def lying_tiff(tag, **options):
    with tifffile.TiffFile(write_tiff("lie", CUBE, **options), mode="r+") as file:
        file.pages[0].tags[tag].overwrite(9_000_000, dtype="I")
    return "lie.tif"


@pytest.mark.parametrize(
    "make",
    [
        lying_envi,
        lying_npy,
        lying_npz,
        lying_compressed_mat,
        lying_hdf5,
        lambda: lying_tiff("ImageWidth"),
        lambda: lying_tiff("ImageWidth", compression="zlib"),
        lambda: lying_tiff("ImageLength", compression="lzw"),
    ],
)
def test_a_lying_header_is_refused_before_allocating(make):
    source = make()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="truncated"):
            load_scene(cube=source)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 20 * 2**20


def test_a_half_written_hdf5_cube_is_pointed_out():
    with h5py.File("half.h5", "w") as file:
        file.create_dataset("cube", (14, 9, 5), "i2", chunks=CUBE.shape)[:7] = CUBE
    assert "never written" in warned(load_scene, cube="half.h5")[1]


def test_limits_are_named(monkeypatch):
    with pytest.raises(InputError, match="20,001 bands; the limit is 20,000"):
        load_scene(cube=write_envi("wide", np.zeros((2, 2, 20_001), dtype=np.uint8)))
    with pytest.raises(InputError, match="limit is 1,000 classes"):
        load_scene(
            cube=write_npy("c", np.ones((40, 40, 2))), labels=write_npy("l", np.arange(1600).reshape(40, 40))
        )
    monkeypatch.setattr(limits, "MAX_BYTES_READ_WHOLE", 100)
    with pytest.raises(InputError, match="read whole is 100 bytes"):
        load_scene(cube=write_mat("big", CUBE))


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("sprung"),)


def test_pickles_are_never_loaded():
    trap = np.array([Trap()], dtype=object)
    np.save("trap.npy", trap), np.savez("trap.npz", cube=trap)
    for path in ("trap.npy", "trap.npz"):
        with pytest.raises(InputError, match=r"unsafe|no arrays of real numbers"):
            load_scene(cube=path)
    assert not Path("sprung").exists()


def test_a_crash_or_hang_of_the_hdf5_library_is_an_error(monkeypatch):
    write_hdf5("field", CUBE)
    monkeypatch.setattr(probing, "_PROBE_SECONDS", 0.001)
    with pytest.raises(InputError, match="could not list it"):
        load_scene(cube="field.h5")
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: subprocess.CompletedProcess([], -11, b"", b""))
    with pytest.raises(InputError, match="crashes the HDF5 library"):
        load_scene(cube="field.h5")
