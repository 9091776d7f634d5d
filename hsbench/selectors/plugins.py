"""Selectors from outside hsbench: a user's file, an entry point, or scikit-learn."""

from hsbench.selectors.base import BandSelector


def installed() -> list[str]:
    return []


def provides(name: str) -> bool:
    return False


def load(name: str) -> type[BandSelector]:
    raise NotImplementedError
