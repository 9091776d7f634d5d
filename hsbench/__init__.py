"""Hyperspectral band selection. The names in ``__all__`` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hsbench.api.band_choice import BandChoice
    from hsbench.api.experiments import compare, open_run, run
    from hsbench.api.model import SavedModel, load_model
    from hsbench.api.predicting import Prediction, predict
    from hsbench.api.previewing import preview
    from hsbench.api.results import Results
    from hsbench.api.selecting import select
    from hsbench.errors import HsbenchWarning, InputError
    from hsbench.models.svm.tuned_svc import TunedSVC
    from hsbench.scenes.loading import load_scene
    from hsbench.scenes.scene import Scene
    from hsbench.selectors.base import BandSelector
    from hsbench.selectors.registry import get_selector

__version__ = "0.1.0"
__all__ = [
    "BandChoice",
    "BandSelector",
    "HsbenchWarning",
    "InputError",
    "Prediction",
    "Results",
    "SavedModel",
    "Scene",
    "TunedSVC",
    "compare",
    "get_selector",
    "load_model",
    "load_scene",
    "open_run",
    "predict",
    "preview",
    "run",
    "select",
]

# Imported on first use, so that `hsbench --help` does not wait for scikit-learn and Numba.
_HOMES = {
    "BandChoice": "hsbench.api.band_choice",
    "BandSelector": "hsbench.selectors.base",
    "HsbenchWarning": "hsbench.errors",
    "InputError": "hsbench.errors",
    "Prediction": "hsbench.api.predicting",
    "Results": "hsbench.api.results",
    "SavedModel": "hsbench.api.model",
    "Scene": "hsbench.scenes.scene",
    "TunedSVC": "hsbench.models.svm.tuned_svc",
    "compare": "hsbench.api.experiments",
    "get_selector": "hsbench.selectors.registry",
    "load_model": "hsbench.api.model",
    "load_scene": "hsbench.scenes.loading",
    "open_run": "hsbench.api.experiments",
    "predict": "hsbench.api.predicting",
    "preview": "hsbench.api.previewing",
    "run": "hsbench.api.experiments",
    "select": "hsbench.api.selecting",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hsbench' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
