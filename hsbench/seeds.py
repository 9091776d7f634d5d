"""Keys and seeds derived from what a thing is, so that the order of work never matters."""

import hashlib
import json

import numpy as np


def key_of(*identity: object) -> str:
    """A SHA-256 of JSON values and arrays."""
    return hashlib.sha256(json.dumps(identity, sort_keys=True, default=_array_digest).encode()).hexdigest()


def seed_of(*identity: object) -> int:
    return int(key_of(*identity)[:8], 16)


def _array_digest(array: np.ndarray) -> tuple[tuple[int, ...], str]:
    return array.shape, hashlib.sha256(np.ascontiguousarray(array, dtype="<f8").tobytes()).hexdigest()
