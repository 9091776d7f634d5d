"""Run one benchmark by name, or all of them."""

import os
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

# One core against one core; this must come before NumPy is loaded.
os.environ.update(dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"))

if __name__ == "__main__":
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    names = [module.name for module in modules if not module.name.startswith("_")]
    if sys.argv[1:] and sys.argv[1] not in names:
        sys.exit(f"Usage: scripts/benchmark [NAME [ARGUMENT...]], where NAME is one of: {', '.join(names)}")
    for name in sys.argv[1:2] or names:
        import_module(f"scripts.benchmarks.{name}").main(sys.argv[2:])
