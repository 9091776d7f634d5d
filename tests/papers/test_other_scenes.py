"""The papers' protocols on the scenes that do not ship with hsbench, run on small generated stand-ins."""

from pathlib import Path

import numpy as np
import pytest

from hsbench.experiment.planning.plan import make_plan
from hsbench.experiment.running.runner import Workers, run_plan
from hsbench.experiment.store.stored_run import load_run
from hsbench.papers.printed.numbers import printed_numbers
from hsbench.papers.protocol import clusterings
from hsbench.papers.protocol.configs import paper_configs
from hsbench.papers.report import Reproduction
from hsbench.scenes.catalogue.entries import standard_scene

pytestmark = pytest.mark.filterwarnings("ignore::hsbench.errors.HsbenchWarning")


def add_stand_in(name):
    """The scene's bands and classes, two rows of 16 pixels for each, stored as an accepted different copy."""
    scene, rng = standard_scene(name), np.random.default_rng(0)
    labels = np.repeat([0, *scene.class_names], 32).reshape(-1, 16).astype(np.uint16)
    signatures = 3000 + np.cumsum(rng.normal(0, 30, (labels.max() + 1, scene.shape[-1])), axis=1)
    cube = (signatures[labels] + rng.normal(0, 40, (*labels.shape, scene.shape[-1]))).astype(np.int16)
    scene.files[0].path.parent.mkdir(exist_ok=True)
    if name == "botswana_labelled":
        header = ",".join([*(f"b{band}" for band in range(1, 146)), "label"])
        rows = np.column_stack([cube[labels > 0], labels[labels > 0]])
        np.savetxt(scene.table.different_path, rows, "%d", ",", header=header, comments="")
    else:
        np.save(scene.cube.different_path, cube)
        np.save(scene.labels.different_path, labels)


def run_once(paper, scene):
    """One repeat; of the cw paper, only what gets a verdict."""
    add_stand_in(scene)
    [config] = paper_configs(paper, scene, quick=False)
    grids = list(config.grids())[:1] if paper == "cw" else config.grids()
    once = config.with_grids([grid.model_copy(update={"repeats": 1}) for grid in grids])
    run_plan(make_plan(once), Path("run"), Workers(debug=True))
    return load_run(Path("run"))


def assert_complete_and_marked(reproduction, paper, scene):
    verdicts = [verdict for verdict in reproduction.verdicts if verdict.row.scene == scene]
    printed = [row for row in printed_numbers(paper) if row.scene == scene and row.table != "text"]
    assert [verdict.row for verdict in verdicts if verdict.ours is not None] == printed
    assert all("not the standard file" in v.note for v in verdicts if v.ours is not None)
    tables = [table for table in reproduction.tables if scene in table.title]
    assert tables and all("not the standard file" in " ".join([t.title, *t.notes]) for t in tables)


@pytest.mark.parametrize(
    ("paper", "scene"),
    [
        ("wlpbs", "salinas"),
        ("maxmargin", "salinas"),
        ("iggwo", "pavia_university"),
        ("iggwo", "salinas"),
        ("splitmerge", "pavia_university"),
        ("splitmerge", "pavia_centre"),
        ("cw", "botswana"),
        ("cw", "pavia_university"),
    ],
)
def test_every_printed_number_gets_ours_and_none_passes_for_the_scenes(workspace, paper, scene):
    run = run_once(paper, scene)
    assert not run.failures
    assert_complete_and_marked(Reproduction(run), paper, scene)


def test_the_clusterings_of_salinas(workspace):
    run_once("cw", "salinas")
    run = clusterings.add_rand_indices(Path("run"), quick=True, on_progress=lambda *_: None)
    assert_complete_and_marked(Reproduction(run), "cw", "salinas")
    euclidean = run.extras["rand_indices"]["kmeans-euclidean"]
    assert euclidean["plain"][0] > euclidean["adjusted"][0] > 0.8


def methods_by_scene(scene=None, **options):
    [config] = paper_configs("cw", scene, quick=False, **options)
    found = {}
    for grid in config.grids():
        found.setdefault(grid.scenes[0].name, set()).update(method.label for method in grid.methods)
    return found


def test_the_best_copy_at_hand_is_run_and_a_check_keeps_to_its_own(workspace):
    pines = {"indian_pines", "indian_pines_stand_in"}
    assert set(methods_by_scene()) == pines
    add_stand_in("botswana_labelled")
    assert set(methods_by_scene("botswana")) == {"botswana_labelled"}
    assert {"asps", "cw (printed bands)"} & methods_by_scene()["botswana_labelled"] == {"cw (printed bands)"}
    add_stand_in("botswana")
    add_stand_in("indian_pines_220")
    assert set(methods_by_scene()) == {"botswana", "indian_pines_220"}
    assert {"asps", "cw (printed bands)"} < methods_by_scene()["botswana"]
    assert set(methods_by_scene("botswana_labelled")) == {"botswana_labelled"}
    assert set(methods_by_scene(guarded_only=True)) == {*pines, "botswana_labelled"}
