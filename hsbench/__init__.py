"""Hyperspectral band selection. The names in ``__all__`` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hsbench.classifiers.svm import TunedSVC
    from hsbench.errors import InputError
    from hsbench.scenes.loading import load_scene
    from hsbench.selectors.base import BandSelector
    from hsbench.selectors.registry import get_selector

__version__ = "0.1.0"
__all__ = ["BandSelector", "InputError", "TunedSVC", "get_selector", "load_scene"]

# Imported on first use, so that `hsbench --help` does not wait for scikit-learn and Numba.
_HOMES = {
    "BandSelector": "hsbench.selectors.base",
    "InputError": "hsbench.errors",
    "TunedSVC": "hsbench.classifiers.svm",
    "get_selector": "hsbench.selectors.registry",
    "load_scene": "hsbench.scenes.loading",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hsbench' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
