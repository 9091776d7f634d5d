import tracemalloc

import numpy as np
import pytest

from hsbench import InputError, get_selector
from hsbench.selectors import base

WIDE = np.random.default_rng(0).normal(size=(30, 600)).cumsum(axis=1)


@pytest.mark.parametrize("name", ["e-fdpc", "opbs", "lpbs", "ocf"])
def test_a_method_is_refused_with_half_the_memory_that_it_takes(name, monkeypatch):
    get_selector(name, 3).fit(WIDE[:, :20])  # imports and compiling are not counted
    tracemalloc.start()
    get_selector(name, 3).fit(WIDE)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    monkeypatch.setattr(base, "memory_limit", lambda: 2 * peak)
    get_selector(name, 3).fit(WIDE)
    monkeypatch.setattr(base, "memory_limit", lambda: peak / 2)
    with pytest.raises(InputError, match="GB of memory for 600 bands"):
        get_selector(name, 3).fit(WIDE)
