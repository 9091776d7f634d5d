"""Memory and time of `hsbench select` on generated ENVI cubes, beside a plain read of the same file.

Arguments are the sizes in GB (default: 1 2 4). Needs Linux, and as much free space in the temporary folder.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from tabulate import tabulate

COLUMNS, BANDS, ROWS_PER_BLOCK = 640, 200, 64
HEADER = "ENVI\nsamples = {}\nlines = {}\nbands = {}\ndata type = 2\ninterleave = bil\nbyte order = 0\n"


def main(arguments: list[str]) -> None:
    if sys.platform != "linux":
        print("The large-cube benchmark reads memory use from /proc, so it runs on Linux only.")
        return
    rows = []
    for gigabytes in map(float, arguments or ["1", "2", "4"]):
        with tempfile.TemporaryDirectory() as folder:
            data = Path(folder, "cube.bil")
            pixels = write_cube(data, gigabytes)
            reading = plain_read_seconds(data)
            seconds, private = run_select(data)
        per_million = seconds / pixels * 1e6
        rows.append(
            [
                f"{gigabytes:g} GB",
                pixels / 1e6,
                private / 2**20,
                seconds,
                per_million,
                reading,
                seconds / reading,
            ]
        )
    print(
        f"`hsbench select --method opbs --bands 10` on int16 BIL cubes of {BANDS} bands; CPU time, one thread.\n"
    )
    header = [
        "Cube",
        "Million pixels",
        "Private memory (MB)",
        "select (s)",
        "s per million pixels",
        "Plain read (s)",
        "select / read",
    ]
    print(tabulate(rows, header, "github", floatfmt=("", ".1f", ".0f", ".1f", ".2f", ".2f", ".0f")))


def write_cube(data: Path, gigabytes: float) -> int:
    """Write one block of smooth random spectra again and again, ever brighter; return the pixel count."""
    steps = np.random.default_rng(0).normal(0, 40, (ROWS_PER_BLOCK, BANDS, COLUMNS))
    block = (3000 + steps.cumsum(axis=1)).astype("<i2")
    blocks = max(1, round(gigabytes * 2**30 / block.nbytes))
    with data.open("wb") as file:
        for number in range(blocks):
            file.write((block + number % 1000).data)
    data.with_suffix(".hdr").write_text(HEADER.format(COLUMNS, blocks * ROWS_PER_BLOCK, BANDS))
    return blocks * ROWS_PER_BLOCK * COLUMNS


def plain_read_seconds(data: Path) -> float:
    buffer, started = bytearray(2**22), time.process_time()
    with data.open("rb", buffering=0) as file:
        while file.readinto(buffer):
            pass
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
