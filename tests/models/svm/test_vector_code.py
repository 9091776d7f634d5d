"""The solver's speed rests on vector instructions, and a small edit to a loop can lose them without a sign."""

import re

import numpy as np
import pytest
from llvmlite.binding import llvm_version_info
from numba import typeof

from hsbench.models.svm.smo import basis, kernel, pair_steps, working_set

BANDS = np.zeros((4, 8), np.float32)
CACHE = kernel.empty_cache(BANDS, 1.0, kernel.row_memory(8, 1))
DUAL, WORK, VECTOR = working_set.new_dual(8), working_set.new_working_set(8), np.zeros(8)
LANES = r"<(?:vscale x )?\d+ x"
NEEDS_NEWER_LLVM = pytest.mark.skipif(llvm_version_info < (16,), reason="LLVM 15 leaves this loop scalar")


@pytest.mark.parametrize(
    ("function", "arguments", "instructions"),
    [
        (kernel.fill_row, (BANDS[0], BANDS, 0, BANDS, 1.0), ["fsub float", "shl i32"]),
        (kernel.subtract_rows, (VECTOR, CACHE, DUAL.pixels, VECTOR), ["fmul double"]),
        (pair_steps.pair_steps, (CACHE, WORK, 8, 1e-3, 1), ["fdiv float", "and i32"]),
        (working_set.survey, (DUAL, 8), ["fadd double"]),
        pytest.param(working_set.survey, (DUAL, 8), ["xor i32"], marks=NEEDS_NEWER_LLVM),
        (basis.multiply, (np.zeros((8, 8)), VECTOR, VECTOR), ["fmul double"]),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_inner_loops_are_vectorised(function, arguments, instructions):
    signature = tuple(map(typeof, arguments))
    function.compile(signature)
    code = function.inspect_llvm(signature)
    for operation, element in map(str.split, instructions):
        assert re.search(rf"= {operation} [a-z ]*{LANES} {element}>", code), (operation, element)
