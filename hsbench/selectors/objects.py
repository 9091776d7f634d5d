"""Selectors that arrive as Python objects, such as a class defined in a notebook."""

import inspect
from typing import Any

import cloudpickle
from sklearn.base import clone

from hsbench.errors import InputError
from hsbench.selectors.adapters import as_selector
from hsbench.selectors.base import BandSelector

_SET_BY_THE_RUN = ("n_bands", "random_state")


def unfitted_selector(given: Any) -> BandSelector:
    """A fresh selector with the settings of this class or instance."""
    name = given.__name__ if isinstance(given, type) else type(given).__name__
    try:
        selector = clone(given) if isinstance(given, BandSelector) else as_selector(given, name)()
        cloudpickle.dumps(selector)
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{name} cannot be copied for the workers ({type(error).__name__}: {error}). Its constructor "
            "should only store its arguments, and they should hold no open files or locks."
        ) from None
    return selector


def changed_options(selector: BandSelector) -> dict[str, Any]:
    """The options that are not at their defaults."""
    defaults = inspect.signature(type(selector)).parameters
    return {
        key: value
        for key, value in selector.get_params(deep=False).items()
        if key not in _SET_BY_THE_RUN and repr(value) != repr(defaults[key].default)
    }
