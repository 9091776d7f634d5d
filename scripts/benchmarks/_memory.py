"""The time and peak memory of a process."""

import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple


class Cost(NamedTuple):
    wall: float
    cpu: float
    peak_mb: float  # of the largest single process
    printed: str


def peak_bytes(usage: resource.struct_rusage | None = None) -> int:
    """The most memory that a process held; by default this one."""
    usage = usage or resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def cost_of_python(*arguments: str | Path, **popen: Any) -> Cost:
    """A child's peak memory starts at its parent's, so this small file stands between as a program."""
    command = [sys.executable, "-P", __file__, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, **popen)
    if done.returncode:
        sys.exit(f"python {' '.join(command[4:])} failed:\n{done.stderr}")
    printed, _, figures = done.stdout.rstrip("\n").rpartition("\n")
    wall, cpu, peak_mb = map(float, figures.split())
    return Cost(wall, cpu, peak_mb, printed)


if __name__ == "__main__":
    started = time.perf_counter()
    subprocess.run(sys.argv[1:], check=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(time.perf_counter() - started, used.ru_utime + used.ru_stime, peak_bytes(used) / 1e6)
