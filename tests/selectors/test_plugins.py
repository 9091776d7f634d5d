import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.feature_selection import RFE, SelectKBest, chi2
from sklearn.linear_model import RidgeClassifier
from sklearn.tree import DecisionTreeClassifier

from hsbench import BandSelector, InputError, get_selector
from hsbench.errors import HsbenchWarning
from hsbench.selectors import plugins
from hsbench.selectors.registry import method_names

NATIVE = """
from __future__ import annotations
from hsbench import BandSelector

class Mine(BandSelector):
    start: int = 1  # café

    def select(self, data):
        return range(self.start, self.start + data.n_bands)
"""
PLAIN = """
class Mine:
    def __init__(self, n_bands, step=1):
        self.n_bands, self.step = n_bands, step

    def fit(self, X, y):
        self.bands_ = [i * self.step for i in range(self.n_bands)]
"""


@pytest.fixture
def data(toy):
    cube, labels = toy
    return cube[labels > 0].astype(float), labels[labels > 0]


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def write(text, name="my_file.py", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return write


def bands(name, data, count=3, **options):
    return get_selector(name, count, **options).fit(*data).bands_.tolist()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_subclass_in_a_file_takes_checked_options(write, data, encoding):
    write(NATIVE, encoding=encoding)
    assert bands("my_file.py:Mine", data, start="4") == [4, 5, 6]
    with pytest.raises(InputError, match="option 'start'"):
        get_selector("my_file.py:Mine", start="soon")


def test_a_plain_class_gets_the_count_and_its_options(write, data):
    write(PLAIN + "\nwide = Mine(1, step=5)")
    assert issubclass(plugins.load("my_file.py:Mine"), BandSelector)
    assert bands("my_file.py:Mine", data, step=2) == [0, 2, 4]
    assert bands("my_file.py:wide", data) == [0, 5, 10]
    assert clone(get_selector("my_file.py:Mine", 2, step=3)).fit(*data).bands_.tolist() == [0, 3]


def test_a_plain_class_whose_fit_takes_no_labels_needs_none(write, data):
    write(PLAIN.replace("X, y", "X"))
    selector = get_selector("my_file.py:Mine", 2)
    assert not selector.supervised
    assert selector.fit(data[0]).bands_.tolist() == [0, 1]


def test_a_configured_built_in_keeps_its_options(write, data):
    write("from hsbench import get_selector\nmine = get_selector('ocf', objective='nc', ranking='mvpca')")
    assert bands("my_file.py:mine", data) == bands("ocf", data, objective="nc", ranking="mvpca")
    assert get_selector("my_file.py:mine").objective == "nc"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("self.bands_ = [1, 1, 2]", "duplicate"),
        ("self.bands_ = [1, 2, 99]", "outside"),
        ("self.bands_ = [1, 2]", "2 bands where 3"),
        ("self.bands_ = X[0, :3]", "whole band indices"),
        ("self.chosen = [1, 2, 3]", "did not set bands_"),
    ],
)
def test_a_wrong_answer_is_refused(write, data, line, message):
    write(PLAIN[: PLAIN.index("self.bands_")] + line)
    with pytest.raises(ValueError, match=message):
        bands("my_file.py:Mine", data)


def test_scikit_learn_classes_give_their_own_bands(data):
    name = "sklearn.feature_selection:SelectKBest"
    assert bands(name, data) == SelectKBest(k=3).fit(*data).get_support(indices=True).tolist()
    by_chi2 = SelectKBest(chi2, k=5).fit(*data).get_support(indices=True).tolist()
    assert bands(name, data, 5, score_func="chi2") == by_chi2
    with pytest.raises(InputError, match="Did you mean 'chi2'"):
        bands(name, data, score_func="chi")


def test_a_selector_without_a_count_decides_for_itself(data):
    selector = get_selector("sklearn.feature_selection:VarianceThreshold", threshold=20_000.0)
    assert not selector.takes_count
    assert selector.fit(data[0]).bands_.tolist() == np.flatnonzero(data[0].var(axis=0) > 20_000).tolist()


def test_configured_scikit_learn_instances(write, data):
    write(
        "from sklearn.feature_selection import *\n"
        "from sklearn.linear_model import RidgeClassifier\n"
        "rfe = RFE(RidgeClassifier(), step=2)\n"
        "model = SelectFromModel(RidgeClassifier())\n"
        "forward = SequentialFeatureSelector(RidgeClassifier(), cv=2)\n"
    )
    expected = RFE(RidgeClassifier(), step=2, n_features_to_select=3).fit(*data).get_support(indices=True)
    assert bands("my_file.py:rfe", data) == expected.tolist()
    assert len(bands("my_file.py:model", data, 14)) == 14
    assert len(bands("my_file.py:forward", data, 16)) == 16


def test_an_unseeded_estimator_follows_the_seed(data):
    tree = DecisionTreeClassifier(splitter="random", max_features=1)
    name = "sklearn.feature_selection:SelectFromModel"
    first, again, other = (bands(name, data, 6, estimator=tree, random_state=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert tree.random_state is None


def test_an_edit_is_seen_even_if_size_and_time_stay(write, data):
    before = write(NATIVE).stat()
    assert bands("my_file.py:Mine", data) == [1, 2, 3]
    path = write(NATIVE.replace("= 1", "= 2"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert bands("my_file.py:Mine", data) == [2, 3, 4]


def test_a_file_may_import_the_module_beside_it(write, data):
    write("START = 7", "beside_my_file.py")
    write(NATIVE.replace("= 1", "= __import__('beside_my_file').START"))
    assert bands("my_file.py:Mine", data) == [7, 8, 9]


def test_the_text_is_enough_where_the_file_is_absent(write, data):
    path = write(PLAIN)
    assert plugins.read("my_file.py:Mine")[0] == PLAIN
    path.unlink()
    assert plugins.load_source("my_file.py:Mine", PLAIN)(n_bands=2).fit(*data).bands_.tolist() == [0, 1]


def test_fitted_selectors_unpickle_in_another_process(write, data):
    paths = [write(NATIVE, "native.py"), write(PLAIN, "plain.py")]
    pickled = pickle.dumps([get_selector(f"{path}:Mine", 2).fit(*data) for path in paths])
    for path in paths:
        path.unlink()
    code = "import pickle, sys; print([s.bands_.tolist() for s in pickle.load(sys.stdin.buffer)])"
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", code], input=pickled, capture_output=True, cwd=root)
    assert done.stdout.strip() == b"[[1, 2], [0, 1]]", done.stderr


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("", "absent.py:Mine", r"absent\.py: No such file"),
        (NATIVE, "my_file.py:Mien", "unknown selector 'Mien'.*Choose from: Mine"),
        (NATIVE, "my_file.py", r"as my_file\.py:Mine"),
        (NATIVE, "my_absent_file:Mine", r"write my_absent_file\.py:Mine"),
        ("", "my_file.py:Mine", "no selector is defined"),
        ("\nclass Mine(:", "my_file.py:Mine", r"syntax error in my_file\.py, line 2"),
        ("\n\nimport no_such_library", "my_file.py:Mine", "ModuleNotFoundError at line 3"),
        ("raise SystemExit(3)", "my_file.py:Mine", "SystemExit at line 1"),
        ("def Mine(X): ...", "my_file.py:Mine", "of type function, not a selector"),
        (NATIVE.replace("def select", "def choose"), "my_file.py:Mine", "has no select"),
        ("", "sklearn.decomposition:PCA", "class PCA, not a selector"),
        ("", "sklearn.feature_selection:RFE", "needs 'estimator'"),
    ],
)
def test_mistakes_get_one_clear_line(write, data, text, name, message):
    write(text)
    with pytest.raises(InputError, match=message):
        bands(name, data)


def test_a_broken_entry_point_disables_only_itself(write, data, tmp_path, monkeypatch):
    module = write(PLAIN, "my_installed_methods.py")
    (tmp_path / "mine-1.0.dist-info").mkdir()
    write("Name: mine\nVersion: 1.0\n", "mine-1.0.dist-info/METADATA")
    write(
        "[hsbench.selectors]\nmine = my_installed_methods:Mine\nbroken = my_lost_module:Mine\n",
        "mine-1.0.dist-info/entry_points.txt",
    )
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.warns(HsbenchWarning, match="broken cannot be loaded"):
        names = method_names()
    assert "mine" in names and "broken" not in names
    assert bands("mine", data, step=3) == [0, 3, 6]
    assert [file.path for file in plugins.read("mine")[1].local] == [module]
    with pytest.raises(InputError, match="my_lost_module"):
        get_selector("broken")
