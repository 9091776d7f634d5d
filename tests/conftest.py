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


@pytest.fixture
def workspace(toy, tmp_path, monkeypatch):
    """An otherwise empty working folder with the toy scene as cube.mat and labels.mat, and no scenes added."""
    from scipy.io import savemat

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HSBENCH_DATA", str(tmp_path / "no-scenes"))
    savemat("cube.mat", {"cube": toy[0]})
    savemat("labels.mat", {"labels": toy[1]})
    return tmp_path


@pytest.fixture
def hsbench(workspace):
    """Runs a command line in this process and checks its exit status."""
    import shlex

    from click.testing import CliRunner

    from hsbench.cli import main

    def call(command, status=0):
        result = CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return call


@pytest.fixture
def run_config(workspace):
    """Runs config keys on the toy scene, without a report, and gives the stored run and the cells reused."""
    from hsbench.experiment.config.schema import Config
    from hsbench.experiment.config.yaml_files import with_absolute_paths
    from hsbench.experiment.planning.plan import make_plan
    from hsbench.experiment.running.runner import Workers, run_plan
    from hsbench.experiment.store.stored_run import load_run
    from hsbench.settings import validated

    def call(out="run", workers=None, **keys):
        scene = {"cube": "cube.mat", "labels": "labels.mat"}
        written = {
            "scenes": [scene],
            "bands": [3, 5],
            "train": 0.3,
            "classifiers": "knn",
            "repeats": 2,
            **keys,
        }
        plan, progress = make_plan(with_absolute_paths(validated(Config, written), Path())), []
        run_plan(plan, Path(out), workers or Workers(debug=True), lambda *counts: progress.append(counts))
        return load_run(Path(out)), progress[0][1]

    return call
