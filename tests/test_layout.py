"""The shape of the package: which way imports point, and what starting it costs."""

import ast
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
LAYERS = [
    "scenes",
    "splits",
    "models",
    "tasks",
    "saved_models",
    "selectors",
    "experiment",
    "analysis",
    "reporting",
    "papers",
    "leaderboard",
    "api",
    "cli",
]


def test_imports_point_one_way():
    upward = []
    for height, layer in enumerate(LAYERS):
        for path in (ROOT / "hsbench" / layer).rglob("*.py"):
            imports = [
                n.module
                for n in ast.walk(ast.parse(path.read_text("utf-8")))
                if isinstance(n, ast.ImportFrom)
            ]
            higher = tuple(f"hsbench.{name}" for name in LAYERS[height + 1 :])
            upward += [(path.name, module) for module in imports if module.startswith(higher)]
    assert upward == []


def test_help_loads_no_numerical_library():
    code = "import sys, hsbench.cli; print(*{'numpy', 'sklearn', 'numba', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).strip() == ""


def test_a_wheel_runs_a_shipped_config_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], check=True, cwd=ROOT
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    for name in (
        "configs/papers/cw.yaml",
        "papers/printed/numbers.csv",
        "papers/judging/baseline.csv",
        "results/leaderboard/scores.csv",
    ):
        assert (tmp_path / "site" / "hsbench" / name).is_file()
    settings = ["methods=opbs", "classifiers=knn", "repeats=1", "bands=5", "split=random"]
    command = [
        sys.executable,
        "-m",
        "hsbench",
        "run",
        "indian_pines",
        "--debug",
        *(f"--set={s}" for s in settings),
    ]
    printed = subprocess.check_output(command, text=True, cwd=tmp_path / "site")  # -m looks here first
    assert "opbs" in printed and "all (200 bands)" in printed
    assert (tmp_path / "site" / "runs" / "indian_pines" / "report.html").is_file()
    shutil.rmtree(tmp_path / "site")
