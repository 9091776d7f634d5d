from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=30,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real files that may not be redistributed, beside the checkout."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("needs the real files in ../shared, which are not part of the repository")
    return folder


@pytest.fixture(scope="session")
def indian_pines():
    from hsbench import load_scene

    return load_scene("indian_pines")


@pytest.fixture(scope="session")
def toy():
    """A generated (cube, labels): 24 x 24 pixels, 16 int16 bands, classes 1, 2, 5 and 9 in uneven fields."""
    rng = np.random.default_rng(0)
    labels = np.zeros((24, 24), dtype=np.intp)
    labels[:10, :14], labels[:9, 15:], labels[12:, :9], labels[11:23, 11:] = 1, 2, 5, 9
    signatures = 2000 + np.cumsum(rng.normal(0, 45, (10, 16)), axis=1)
    noise = np.cumsum(rng.normal(0, 30, (24, 24, 16)), axis=2) + rng.normal(0, 40, (24, 24, 16))
    cube = (signatures[labels] + noise).astype(np.int16)
    cube.flags.writeable = labels.flags.writeable = False
    return cube, labels
