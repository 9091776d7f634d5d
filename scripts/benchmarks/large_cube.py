"""Memory and time of `hsbench select` on generated cubes, beside one NumPy pass that forms their Gram matrix.

Arguments are the sizes in GB (default: 1 2 4). `float32` among them gives cubes of floats, and `tiff` tiled,
compressed GeoTIFFs, whose pass reads through rasterio. Needs Linux, and room in the temporary folder.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from tabulate import tabulate

from hsbench.arrays import Array
from hsbench.scenes.formats.gdal import create_geotiff, open_raster
from hsbench.scenes.metadata.file_metadata import Metadata

COLUMNS, BANDS, ROWS_PER_BLOCK = 640, 200, 64
HEADER = "ENVI\nsamples = {}\nlines = {}\nbands = {}\ndata type = {}\ninterleave = bil\nbyte order = 0\n"


def main(arguments: list[str]) -> None:
    if sys.platform != "linux":
        print("The large-cube benchmark reads memory use from /proc, so it runs on Linux only.")
        return
    dtype = np.dtype("<f4" if "float32" in arguments else "<i2")
    name, kind = (
        ("cube.tif", "tiled, compressed GeoTIFF") if "tiff" in arguments else ("cube.bil", "ENVI BIL")
    )
    rows = []
    for gigabytes in [float(word) for word in arguments if word not in ("float32", "tiff")] or [1, 2, 4]:
        with tempfile.TemporaryDirectory() as folder:
            data = Path(folder, name)
            n_rows = write_cube(data, gigabytes, dtype)
            one_pass = gram_seconds(data, n_rows, dtype)
            seconds, private = run_select(data)
        rows.append(
            [
                f"{gigabytes:g} GB",
                n_rows * COLUMNS / 1e6,
                private / 1e6,
                seconds,
                one_pass,
                seconds / one_pass,
            ]
        )
    print(f"`hsbench select --method opbs --bands 10` on {dtype.name} {kind} cubes of {BANDS} bands.")
    print("CPU time on one thread. That of select includes starting Python; that of the pass does not.\n")
    header = [
        "Cube",
        "Million pixels",
        "Private memory (MB)",
        "select (s)",
        "NumPy pass (s)",
        "select / pass",
    ]
    print(tabulate(rows, header, "github", floatfmt=("", ".1f", ".0f", ".1f", ".1f", ".2f")))


def write_cube(data: Path, gigabytes: float, dtype: np.dtype) -> int:
    """Write one block of smooth random spectra again and again, ever brighter; return the row count."""
    steps = np.random.default_rng(0).normal(0, 40, (ROWS_PER_BLOCK, BANDS, COLUMNS))
    block = (3000 + steps.cumsum(axis=1)).astype(dtype)
    n_blocks = max(1, round(gigabytes * 1e9 / block.nbytes))
    blocks, n_rows = (block + number % 1000 for number in range(n_blocks)), n_blocks * ROWS_PER_BLOCK
    if data.suffix == ".tif":
        write_tiff(data, blocks, n_rows, dtype)
        return n_rows
    with data.open("wb") as file:
        file.writelines(brighter.data for brighter in blocks)
    data.with_suffix(".hdr").write_text(HEADER.format(COLUMNS, n_rows, BANDS, 4 if dtype.kind == "f" else 2))
    return n_rows


def write_tiff(data: Path, blocks: Iterator[Array], n_rows: int, dtype: np.dtype) -> None:
    tiles = {
        "tiled": True,
        "blockxsize": 128,
        "blockysize": ROWS_PER_BLOCK,
        "compress": "zstd",
        "zstd_level": 1,
    }
    with create_geotiff(data, (n_rows, COLUMNS, BANDS), dtype, Metadata(), **tiles) as dataset:
        for first, block in zip(range(0, n_rows, ROWS_PER_BLOCK), blocks, strict=True):
            dataset.write(block.transpose(1, 0, 2), window=((first, first + ROWS_PER_BLOCK), (0, COLUMNS)))


def stored_blocks(data: Path, n_rows: int, dtype: np.dtype) -> Iterator[Array]:
    """(rows, bands, columns) at a time."""
    if data.suffix != ".tif":
        yield np.memmap(data, dtype, "r", shape=(n_rows, BANDS, COLUMNS))
        return
    with open_raster(data, "GTiff") as dataset:
        for first in range(0, n_rows, ROWS_PER_BLOCK):
            yield dataset.read(window=((first, first + ROWS_PER_BLOCK), (0, COLUMNS))).transpose(1, 0, 2)


def gram_seconds(data: Path, n_rows: int, dtype: np.dtype) -> float:
    """Row by row, which was the fastest of 1, 2, 4, 16 and 64 rows at a time."""
    gram, started = np.zeros((BANDS, BANDS)), time.process_time()
    for block in stored_blocks(data, n_rows, dtype):
        for row in block:
            bands = np.asarray(row, dtype=np.float64)
            gram += bands @ bands.T
    return time.process_time() - started


def run_select(data: Path) -> tuple[float, int]:
    """The command's CPU seconds, and the peak of its private bytes, sampled every 10 ms."""
    command = ["select", "--cube", str(data), "--method", "opbs", "--bands", "10"]
    before, peak = os.times(), 0
    with subprocess.Popen([sys.executable, "-m", "hsbench", *command], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, private_bytes(process.pid))
            time.sleep(0.01)
    if process.returncode:
        sys.exit(f"hsbench select failed with status {process.returncode}.")
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system, peak


def private_bytes(pid: int) -> int:
    """Anonymous memory, resident or swapped. Mapped pages of the file are the system's cache, not ours."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return sum(1024 * int(line.split()[1]) for line in lines if line.startswith(("RssAnon:", "VmSwap:")))
