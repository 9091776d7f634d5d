"""How the solver is compiled, and the few primitives that its vector loops need."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import intrinsic

from hsbench import compiling

# Compiled code never allocates, which spares it reference counting (_nrt). Full fast-math is out: the solver
# masks with infinities, and its exponential relies on the order of sums.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract"},
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_INTERNAL: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
_SUMMING: dict[str, Any] = _INTERNAL | {"fastmath": {"contract", "reassoc", "nsz"}}
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls, and keep the machine code on disk where that is possible."""
    # Numba notices edits to a function's own file only, not to the files of the functions that it calls.
    function.__qualname__ += "_" + hashlib.sha256(_SOURCES).hexdigest()[:8]
    return compiling.compiled(function, **_OPTIONS)


# For functions that only compiled code calls.
internal: Any = njit(**_INTERNAL)
summing: Any = njit(**_SUMMING)  # its sums may vectorise
forced_inline: Any = njit(forceinline=True, **_INTERNAL)  # passing its arrays would cost more than its work
inlined: Any = njit(inline="always")  # spares Numba optimising all that it calls one more time


@internal
def zero() -> int:
    """A counter's start. Numba would compile the functions that it is passed to a second time for a literal 0."""
    return int(np.int64(0))


def aligned_zeros(size: int, dtype: type) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    memory: np.ndarray = np.zeros(size + 64, dtype)
    start = -memory.ctypes.data % 64 // memory.itemsize
    return memory[start : start + size]


def _bit_cast(source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return intrinsic(lambda typing_context, value: (target(source), generate))


# Non-negative floats sort as their bits do, and a maximum of integers vectorises where one of floats does not.
bits_of = _bit_cast(types.float32, types.int32)
float_of = _bit_cast(types.int32, types.float32)


def _larger(typing_context: Any, left: Any, right: Any) -> Any:
    """The maximum of two integers in 32 bits; Numba's own arithmetic widens to 64 and halves the lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.icmp_signed(">", *arguments), *arguments)

    return types.int32(types.int32, types.int32), generate


larger: Any = intrinsic(_larger)
