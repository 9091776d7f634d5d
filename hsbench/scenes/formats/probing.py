"""Trying a file in a process of its own, since the HDF5 and netCDF libraries can crash or loop on damage."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from hsbench.errors import InputError
from hsbench.scenes.reading.failures import damaged
from hsbench.scenes.reading.limits import MAX_ARRAYS

_PROBE_SECONDS = 20


def probe(path: Path, library: str) -> dict[str, Any]:
    """What ``probe_program`` finds with ``library``, which is ``"HDF5"`` or ``"netCDF"``."""
    program = Path(__file__).with_name("probe_program.py")
    command = [sys.executable, "-P", str(program), library, str(path.absolute()), str(MAX_ARRAYS)]
    seconds = _PROBE_SECONDS * (1 + path.stat().st_size // 2**28)
    try:
        result = subprocess.run(command, capture_output=True, timeout=seconds, stdin=subprocess.DEVNULL)
    except subprocess.TimeoutExpired:
        raise damaged(path, f"the {library} library could not list it in {seconds} s") from None
    if result.returncode:
        last_words = result.stderr.decode(errors="replace").strip().rpartition("\n")[2].partition(": ")[2]
        raise damaged(path, last_words or f"it crashes the {library} library")
    found: dict[str, Any] = json.loads(result.stdout)
    if len(found["arrays"]) > MAX_ARRAYS:
        raise InputError(f"{path} holds over {MAX_ARRAYS:,} arrays. Save the cube and labels on their own.")
    return found
