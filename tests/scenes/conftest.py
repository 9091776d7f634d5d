import numpy as np
import pytest


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """Work in an empty folder, with a data folder of the test's own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HSBENCH_DATA", str(tmp_path / "data"))


@pytest.fixture
def square():
    """A (cube, labels) that is square but not symmetric, so that swapped axes change values and not shapes."""
    rng = np.random.default_rng(1)
    cube = rng.integers(-300, 9000, (6, 6, 5), dtype=np.int16)
    labels = np.zeros((6, 6), dtype=np.uint8)
    labels[0, 1:], labels[2:5, 0], labels[3:, 4:] = 1, 2, 7
    return cube, labels
