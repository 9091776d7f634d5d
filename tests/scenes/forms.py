"""Writers of every format that hsbench reads, made with other people's code wherever there is some."""

import json
import struct
import warnings
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import rasterio
import tifffile
from scipy.io import savemat
from spectral.io import envi

from hsbench.errors import HsbenchWarning
from hsbench.scenes.formats import hdf5, netcdf, probe_program

GRID = {"transform": rasterio.Affine(2, 0, 500000, 0, -2, 4100000), "crs": "EPSG:32611"}
WAVELENGTHS = np.arange(400, 1000, 30.0)


def field_with_border(dtype="f4"):
    """A 12 x 14 x 20 cube of values from 100 to 3000, and a border along two of its sides."""
    cube = np.random.default_rng(3).uniform(100, 3000, (12, 14, 20)).astype(dtype)
    border = np.zeros(cube.shape[:2], dtype=bool)
    border[:2], border[:, -1] = True, True
    return cube, border


def write_envi(stem, array, interleave="bsq", byteorder=0, **fields):
    metadata = {key.replace("_", " "): value for key, value in fields.items()}
    with warnings.catch_warnings(action="ignore"):
        envi.save_image(
            f"{stem}.hdr", array, interleave=interleave, byteorder=byteorder, metadata=metadata, force=True
        )
    return f"{stem}.hdr"


def write_mat(stem, array, compressed=False):
    savemat(f"{stem}.mat", {"values": array}, do_compression=compressed)
    return f"{stem}.mat"


def write_mat_struct(stem, array):
    content = {
        "about": "text",
        "cells": np.array(["a", 1], dtype=object),
        "inner": {"gain": 2.5},
        "Data": array,
    }
    savemat(f"{stem}.mat", {"hsi": content}, do_compression=True)
    return f"{stem}.mat:hsi.Data"


def write_mat73(stem, array):
    with h5py.File(f"{stem}.mat", "w", userblock_size=512) as file:
        file.create_dataset("hsi/Data", data=array.T, compression="gzip")
    with Path(f"{stem}.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return f"{stem}.mat:hsi.Data"


def write_hdf5(stem, array, **options):
    with h5py.File(f"{stem}.h5", "w") as file:
        file.create_dataset("site/values", data=array, **options)
    return f"{stem}.h5"


def write_npy(stem, array):
    np.save(f"{stem}.npy", array)
    return f"{stem}.npy"


def write_npz(stem, array):
    np.savez_compressed(f"{stem}.npz", values=array)
    return f"{stem}.npz"


def write_tiff(stem, array, planar=False, **options):
    if array.ndim == 3:
        options["planarconfig"] = "separate" if planar else "contig"
        array = np.moveaxis(array, 2, 0) if planar else array
    tifffile.imwrite(f"{stem}.tif", array, photometric="minisblack", metadata=None, **options)
    return f"{stem}.tif"


def write_tiff_pages(stem, array, **options):
    tifffile.imwrite(
        f"{stem}.tif",
        np.moveaxis(np.atleast_3d(array), 2, 0),
        photometric="minisblack",
        metadata=None,
        **options,
    )
    return f"{stem}.tif"


def write_raster(path, array, driver="GTiff", finish=lambda dataset: None, **profile):
    """Through GDAL. ``finish`` may add to the open dataset."""
    Path(path).unlink(missing_ok=True)  # GDAL would open it first.
    planes = np.moveaxis(np.atleast_3d(array), 2, 0)
    size = dict(zip(("count", "height", "width"), planes.shape, strict=True))
    with (
        warnings.catch_warnings(action="ignore"),
        rasterio.open(path, "w", driver, dtype=array.dtype, **size, **profile) as dataset,
    ):
        finish(dataset)
        dataset.write(planes)
    return path


def write_netcdf(stem, array, dimensions=("y", "x", "band"), lists=None, format="NETCDF4", **attributes):
    """``lists`` maps a dimension to its coordinates and their attributes."""
    with netCDF4.Dataset(f"{stem}.nc", "w", format=format) as file:
        for name, length in zip(dimensions, array.shape, strict=False):
            file.createDimension(name, length)
        for name, (values, said) in (lists or {}).items():
            file.createVariable(name, values.dtype, name)[:] = values
            file[name].setncatts(said)
        fill = attributes.pop("_FillValue", None)
        variable = file.createVariable("values", array.dtype, dimensions[: array.ndim], fill_value=fill)
        variable.set_auto_maskandscale(False)
        variable.setncatts(attributes)
        variable[:] = array
    return f"{stem}.nc"


def probe_in_this_process(monkeypatch):
    """For sound files: a process for each would make the tests slow."""

    def probe(path, library):
        found = probe_program.DESCRIBERS[library](str(path), 100)
        return json.loads(json.dumps(found))

    monkeypatch.setattr(hdf5, "probe", probe)
    monkeypatch.setattr(netcdf, "probe", probe)


def write_erdas(stem, array, order="<"):
    cube = np.atleast_3d(array)
    rows, columns, bands = cube.shape
    header = b"HEAD74" + struct.pack(order + "HH6xII", 0 if cube.itemsize == 1 else 2, bands, columns, rows)
    values = cube.transpose(0, 2, 1).astype(cube.dtype.newbyteorder(order))
    Path(f"{stem}.lan").write_bytes(header.ljust(128, b"\0") + values.tobytes())
    return f"{stem}.lan"


FORMS = {
    "envi-bsq": write_envi,
    "envi-bil": lambda stem, array: write_envi(stem, array, "bil"),
    "envi-bip-big-endian": lambda stem, array: write_envi(stem, array, "bip", 1),
    "mat": write_mat,
    "mat-compressed": lambda stem, array: write_mat(stem, array, compressed=True),
    "mat-struct": write_mat_struct,
    "mat-7.3": write_mat73,
    "hdf5": write_hdf5,
    "npy": write_npy,
    "npy-column-major": lambda stem, array: write_npy(stem, np.asfortranarray(array)),
    "npy-big-endian": lambda stem, array: write_npy(stem, array.astype(array.dtype.newbyteorder(">"))),
    "npz": write_npz,
    "tiff": write_tiff,
    "tiff-planar-big-endian": lambda stem, array: write_tiff(stem, array, planar=True, byteorder=">"),
    "tiff-planar-lzw": lambda stem, array: write_raster(
        f"{stem}.tif", array, interleave="band", compress="lzw"
    ),
    "tiff-tiled-deflate": lambda stem, array: write_tiff(stem, array, tile=(16, 16), compression="zlib"),
    "tiff-pages": write_tiff_pages,
    "bigtiff-pages": lambda stem, array: write_tiff_pages(stem, array, bigtiff=True, byteorder=">"),
    "netcdf-4": write_netcdf,
    "netcdf-classic": lambda stem, array: write_netcdf(stem, array, format="NETCDF3_64BIT_DATA"),
    "esri": lambda stem, array: write_raster(f"{stem}.bil", array, "EHdr").replace(".bil", ".hdr"),
    "erdas": write_erdas,
    "erdas-big-endian": lambda stem, array: write_erdas(stem, array, ">"),
}
PROBED = ("hdf5", "mat-7.3", "netcdf-4", "netcdf-classic")


def warned(call, *arguments, **keywords):
    """The call's result, and the text of all that it warned of."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call(*arguments, **keywords)
    return result, "\n".join(str(entry.message) for entry in caught if entry.category is HsbenchWarning)


def edit(path, old, new):
    content = Path(path).read_bytes()
    assert old in content
    Path(path).write_bytes(content.replace(old, new, 1))
