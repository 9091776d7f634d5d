"""A paper's config, set on the copies of its scenes that are at hand and, for --quick, cut to a few cells."""

from collections.abc import Iterator

from hsbench.band_numbers import format_numbers
from hsbench.errors import InputError
from hsbench.experiment.config.scene_spec import SceneSpec
from hsbench.experiment.config.schema import Config, Grid, MethodSpec, QuickPart
from hsbench.experiment.config.yaml_files import load_config, shipped_configs
from hsbench.papers.printed.band_lists import printed_band_lists
from hsbench.papers.printed.papers import PAPERS, Paper, find_paper
from hsbench.papers.protocol import clusterings
from hsbench.papers.protocol.scene_copies import (
    GUARDED,
    STAND_IN,
    copies_of,
    copy_at_hand,
    why_not_run,
)
from hsbench.scenes.catalogue.entries import is_available, missing, standard_scene

PRINTED_BANDS = "printed bands"


def paper_configs(name: str, scene: str | None, quick: bool, guarded_only: bool = False) -> list[Config]:
    """The config of one paper, or of "all" that use ``scene``.

    ``guarded_only`` keeps to the copies that the committed results are on.
    """
    papers = list(PAPERS.values()) if name.lower() == "all" else [find_paper(name)]
    if scene is not None:
        scene = standard_scene(scene).name
    configs = [config for paper in papers if (config := _paper_config(paper, scene, quick, guarded_only))]
    if configs:
        return configs
    if scene and not is_available(scene):
        raise missing(standard_scene(scene))
    used = {
        spec.name or ""
        for paper in papers
        for grid in shipped_config(paper).grids()
        for spec in grid.scenes or ()
    }
    if scene in used:
        raise InputError(f"--quick has no cells on {scene}; leave it out.")
    raise InputError(f"--scene {scene}: {name} classifies only {', '.join(sorted(used))}; name one of those.")


def shipped_config(paper: Paper) -> Config:
    return load_config(shipped_configs() / "papers" / f"{paper.key}.yaml")


def _paper_config(paper: Paper, wanted: str | None, quick: bool, guarded_only: bool) -> Config | None:
    config = shipped_config(paper)
    if paper.key == "cw" and wanted == clusterings.SCENE and is_available(wanted):
        wanted, quick = "indian_pines", True  # Salinas is only clustered, and a run folder needs some cells
    grids: list[Grid] = []
    for grid in config.grids():
        for spec in grid.scenes or ():
            scene = spec.name or ""
            copy = _chosen_copy(paper.key, scene, wanted, quick, guarded_only)
            if copy is not None:
                grids += _on_copy(paper.key, grid, spec, copy)
    if quick and config.quick:
        grids = [_quick(grid, config.quick) for grid in grids]
    grids = [g for g in grids if all((g.methods, g.classifiers, g.bands, g.train))]
    name = f"{paper.key}-quick" if quick else paper.key
    return config.with_grids(grids).model_copy(update={"name": name}) if grids else None


def _chosen_copy(paper: str, scene: str, wanted: str | None, quick: bool, guarded_only: bool) -> str | None:
    """``wanted`` is a scene as the paper names it, which takes its best copy, or the name of one copy."""
    if scene == STAND_IN and (quick or wanted == STAND_IN):
        return None if quick else scene
    if wanted is None:
        is_small = any(copy in GUARDED for copy in copies_of(paper, scene))
        return copy_at_hand(paper, scene, guarded_only) if is_small or not quick else None
    if wanted == scene or (wanted, scene) == ("indian_pines", STAND_IN):
        return copy_at_hand(paper, scene, guarded_only)
    return wanted if wanted in copies_of(paper, scene) and is_available(wanted) else None


def _on_copy(paper: str, grid: Grid, spec: SceneSpec, copy: str) -> Iterator[Grid]:
    """The grid without the methods that the copy cannot serve, and with a grid for each printed list."""
    grid = grid.model_copy(update={"scenes": [spec.model_copy(update={"name": copy})]})
    methods = [method for method in grid.methods or () if not why_not_run(method.name, copy)]
    printed = [method for method in methods if method.label.endswith(f"({PRINTED_BANDS})")]
    yield grid.model_copy(update={"methods": [method for method in methods if method not in printed]})
    lists = printed_band_lists(paper, "indian_pines" if copy == STAND_IN else spec.name or "")
    for method in printed:
        for count, bands in lists.items():
            fixed = {"name": "fixed", "label": method.label, "bands": format_numbers(bands)}
            yield grid.model_copy(update={"methods": [MethodSpec.model_validate(fixed)], "bands": [count]})


def _quick(grid: Grid, part: QuickPart) -> Grid:
    kept = {
        "methods": [method for method in grid.methods or () if method.label in part.methods],
        "classifiers": [each for each in grid.classifiers or () if each.label in part.classifiers],
        "bands": [count for count in grid.bands or () if count in part.bands],
        "train": [share for share in grid.train or () if share in part.train],
        "repeats": min(grid.repeats or 1, part.repeats),
    }
    return grid.model_copy(update=kept)
