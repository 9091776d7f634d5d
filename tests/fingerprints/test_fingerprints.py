import importlib
import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from hsbench.experiment.planning.result_code import scoring_code, selecting_code
from hsbench.fingerprints import code_of_file, code_of_modules, code_of_object, differences, imports
from hsbench.fingerprints.syntax import syntax_of
from hsbench.models.classifiers import parse_classifier
from hsbench.splits.split import Split

PLUG_IN = '''
from hsbench import BandSelector
{at_the_top}

class Mine(BandSelector):
    """{words}"""

    def select(self, data):
        {inside}
        return range(FIRST, FIRST + data.n_bands)
'''


@pytest.fixture(autouse=True)
def own_modules(workspace, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__file__", "")).startswith(str(workspace)):
            del sys.modules[name]


def write(name, text):
    """With one time for every edit, which Python's bytecode cache cannot tell apart."""
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)
    os.utime(name, (1e9, 1e9))


def test_only_what_code_does_counts():
    plain = syntax_of("def f(x):\n    return x + 1\nclass A: pass\n").digest
    worded = '"""Top."""\n\ndef f(x):  # why\n    "Adds."\n    return (x +\n 1)\nclass A:\n    "Empty."\n'
    assert syntax_of(worded).digest == plain
    assert syntax_of(worded.replace("1)", "1.0)")).digest != plain


@pytest.mark.parametrize(
    ("at_the_top", "inside"),
    [
        ("from helper import FIRST", ""),
        ("", "from helper import FIRST"),
        ("import importlib; FIRST = importlib.import_module('helper').FIRST", ""),
    ],
)
def test_an_edit_to_a_module_that_a_plug_in_imports_is_computed(run_config, at_the_top, inside):
    def first_band_and_reused(words="Mine."):
        write("mine.py", PLUG_IN.format(at_the_top=at_the_top, inside=inside, words=words))
        run, reused = run_config(methods="mine.py:Mine", bands=3, repeats=1)
        return run.cells[0].bands[0], reused

    write("helper.py", "from tools import FIRST")
    write("tools/__init__.py", "from .values import FIRST")
    write("tools/values.py", "FIRST = 0")
    assert first_band_and_reused() == (1, 0)
    write("tools/values.py", "FIRST = 4")
    assert first_band_and_reused() == (5, 0)
    write("tools/values.py", '"""Now documented."""\nFIRST = 4  # four')
    assert first_band_and_reused("Other words.") == (5, 1)


def test_two_plug_ins_each_get_the_helper_beside_them(run_config):
    for folder, first in (("a", 0), ("b", 4)):
        write(f"{folder}/mine.py", PLUG_IN.format(at_the_top="", inside="from helper import FIRST", words=""))
        write(f"{folder}/helper.py", f"FIRST = {first}")
    run, _ = run_config(methods="a/mine.py:Mine,b/mine.py:Mine", bands=2, repeats=1)
    assert [cell.bands for cell in run.cells] == [(1, 2), (5, 6)]


def test_an_edit_to_a_models_helper_is_computed(run_config):
    write(
        "model.py",
        "import helper\nfrom sklearn import neighbors\nmine = neighbors.KNeighborsClassifier(helper.K)",
    )
    scores = []
    for neighbours in ("1 ", "99"):
        write("helper.py", f"K = {neighbours}")
        run, reused = run_config(methods="all", classifiers="model.py:mine", repeats=1)
        scores.append(run.cells[0].score("oa"))
    assert reused == 0 and scores[0] != scores[1]


def from_a_notebook(words="", padding="", first="helper.FIRST"):
    namespace = {"__name__": "__main__"}
    text = PLUG_IN.format(at_the_top="import helper" + padding, inside=words, words=words)
    exec(compile(text.replace("FIRST", first), f"<cell {len(padding)}>", "exec"), namespace)
    return code_of_object(namespace["Mine"]()).key


def test_an_object_is_keyed_by_its_code_and_its_imports(workspace):
    sys.path.insert(0, str(workspace))
    write("helper.py", "FIRST = 0")
    before = from_a_notebook()
    assert from_a_notebook("'Explained.'", padding="\n\n# moved down") == before
    assert from_a_notebook(first="2 * helper.FIRST") != before
    write("helper.py", "FIRST = 10")
    edited = from_a_notebook()
    importlib.reload(sys.modules["helper"])
    assert len({before, edited, from_a_notebook()}) == 3  # until the reload, the old code is what runs here


def test_a_plug_in_that_calls_a_built_in_method_depends_on_it():
    code = code_of_file(Path("mine.py").absolute(), "import hsbench\nhsbench.get_selector('opbs')")
    assert "hsbench.selectors.methods.opbs_vgbs" in code.installed


def test_an_edit_to_hsbench_changes_only_the_keys_that_depend_on_it(workspace, monkeypatch):
    copy = workspace / "hsbench"
    shutil.copytree(imports._PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(imports, "_PACKAGE", copy)

    def keys():
        selecting = code_of_modules("hsbench.selectors.methods.opbs_vgbs") | selecting_code()
        return selecting.key, scoring_code(parse_classifier("knn"), Split(*[None] * 4)).key

    def changed_by(file, edit=lambda text: text + "\nCHANGED = 1\n"):
        before = keys()
        (copy / file).write_text(edit((copy / file).read_text("utf-8")), "utf-8")
        return [old != new for old, new in zip(before, keys(), strict=True)]

    assert changed_by("selectors/statistics/moments.py") == [True, False]
    for file in ("models/classifiers.py", "models/svm/smo/solver.py", "metrics.py", "splits/split.py"):
        assert changed_by(file) == [False, True]
    assert changed_by("experiment/running/jobs.py") == [True, True]
    assert (
        changed_by("experiment/running/jobs.py", lambda text: re.sub('"""(?=[A-Z])', '"""So: ', text))
        == [False] * 2
    )
    for file in ("selectors/methods/onr.py", "reporting/answer.py", "errors.py"):
        assert changed_by(file) == [False, False]


def test_another_process_can_tell_what_it_has_otherwise():
    code = selecting_code()
    assert differences(code.installed, code.libraries) == []
    other = differences({**code.installed, "hsbench.selectors.base": "0"}, {"numpy": "0.1"})
    assert other[0].startswith("numpy ") and other[1:] == ["hsbench.selectors.base"]
