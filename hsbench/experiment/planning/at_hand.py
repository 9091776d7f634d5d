"""The part of a config that can run here, for one that sets ``skip_missing``."""

from importlib.util import find_spec

from hsbench.errors import InputError, warn
from hsbench.experiment.config.schema import Grid
from hsbench.scenes.catalogue.entries import is_available
from hsbench.selectors.registry import BUILT_IN, selector_class
from hsbench.settings import FROM_PYTHON

_LIBRARY_OF_EXTRA = {"neural": "jax"}


def at_hand(grids: list[Grid]) -> list[Grid]:
    return _with_installed_methods(_with_scenes_at_hand(grids))


def _with_scenes_at_hand(grids: list[Grid]) -> list[Grid]:
    """The grids without the catalogue's scenes that have not been fetched."""
    names = dict.fromkeys(spec.name for grid in grids for spec in grid.scenes or () if spec.name)
    absent = [name for name in names if not name.startswith(FROM_PYTHON) and not is_available(name)]
    if not absent:
        return grids
    trimmed = [
        grid.model_copy(update={"scenes": [spec for spec in grid.scenes or () if spec.name not in absent]})
        for grid in grids
    ]
    advice = "`hsbench data info NAME` says how to get each."
    if not any(grid.scenes for grid in trimmed):
        raise InputError(f"none of the config's scenes is at hand: {', '.join(absent)}. {advice}")
    warn(f"left out, as they are not at hand: {', '.join(absent)}. {advice}")
    return [grid for grid in trimmed if grid.scenes]


def _with_installed_methods(grids: list[Grid]) -> list[Grid]:
    names = dict.fromkeys(spec.name for grid in grids for spec in grid.methods or () if spec.name in BUILT_IN)
    for extra, library in _LIBRARY_OF_EXTRA.items():
        absent = [name for name in names if selector_class(name).extra == extra]
        if absent and not find_spec(library):
            warn(f"left out, as they need the extra hsbench[{extra}]: {', '.join(absent)}.")
            grids = [
                grid.model_copy(update={"methods": [m for m in grid.methods or () if m.name not in absent]})
                for grid in grids
            ]
    return grids
