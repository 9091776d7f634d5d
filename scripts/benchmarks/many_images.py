"""Memory of `hsbench select` on many generated images, beside a script that loads them all with NumPy.

Arguments are the numbers of images (default: 100 1000). Each is an ENVI cube of 64×64×100 counts, with a PNG
mask that labels 32 pixels. Needs Linux or macOS, and 0.8 GB in the temporary folder for 1,000 images.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from tabulate import tabulate

from scripts.benchmarks._memory import cost_of_python

SIDE, BANDS, MARKED_BANDS = 64, 100, [20, 50, 80]
HEADER = f"ENVI\nsamples = {SIDE}\nlines = {SIDE}\nbands = {BANDS}\ndata type = 12\ninterleave = bip\nbyte order = 0\n"
LOAD_ALL = (
    "import glob, sys, numpy; "
    "cubes = [numpy.fromfile(name, '<u2') for name in glob.glob(sys.argv[1] + '/*.raw')]"
)


def main(arguments: list[str]) -> None:
    rows = []
    for count in map(int, arguments or ["100", "1000"]):
        with tempfile.TemporaryDirectory() as folder:
            labelled = write_images(Path(folder), count)
            data = ["--cube", f"{folder}/tray*.hdr", "--labels", f"{folder}/tray*.png"]
            select = ["select", *data, "--method", "mvpca", "--bands", "3", "--format", "csv"]
            _, seconds, ours, printed = cost_of_python("-m", "hsbench", *select)
            everything = cost_of_python("-c", LOAD_ALL, folder).peak_mb
        chosen = sorted(int(line.split(",")[0]) for line in printed.splitlines()[1:])
        if chosen != [band + 1 for band in MARKED_BANDS]:
            sys.exit(f"hsbench select chose {chosen}, which are not the bands that differ.")
        size = count * SIDE * SIDE * BANDS * 2
        rows.append([count, size / 1e6, labelled, ours, everything, ours / everything, seconds])
    print("`hsbench select --method mvpca --bands 3`. Peak resident memory, with Python and its libraries.\n")
    header = [
        "Images",
        "On disk (MB)",
        "Labelled pixels",
        "select (MB)",
        "Loading all (MB)",
        "Ratio",
        "CPU (s)",
    ]
    print(tabulate(rows, header, "github", floatfmt=("", ".0f", "", ".0f", ".0f", ".2f", ".1f"), intfmt=","))


def write_images(folder: Path, count: int) -> int:
    """Returns the number of labelled pixels. Each class is brighter in one band."""
    noise = np.random.default_rng(0).integers(2000, 2050, (SIDE, SIDE, BANDS), dtype="<u2")
    for number in range(count):
        cube, mask = np.roll(noise, number), np.zeros((SIDE, SIDE), dtype=np.uint8)
        for place, label in enumerate([number % 4, (number + 1) % 4]):
            patch = np.s_[8:12, 20 * place : 20 * place + 4]
            mask[patch] = label + 1
            cube[patch][:, :, MARKED_BANDS[label : label + 1]] += 500
        cube.tofile(folder / f"tray{number}.raw")
        (folder / f"tray{number}.hdr").write_text(HEADER)
        Image.fromarray(mask).save(folder / f"tray{number}.png")
    return 32 * count
