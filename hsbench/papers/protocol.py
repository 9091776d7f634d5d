"""A paper's config, cut down to the scenes at hand and, for --quick, to a few cells."""

from hsbench.errors import InputError
from hsbench.experiment.config.schema import Config, Grid, QuickPart
from hsbench.experiment.config.yaml_files import load_config, shipped_configs
from hsbench.papers import clusterings
from hsbench.papers.published import PAPERS, Paper, find_paper
from hsbench.scenes.catalogue.entries import is_available, missing, standard_scene


def paper_configs(name: str, scene: str | None, quick: bool) -> list[Config]:
    """The config of one paper, or of "all" that use ``scene``. A quick run defaults to Indian Pines."""
    papers = list(PAPERS.values()) if name.lower() == "all" else [find_paper(name)]
    if scene and not is_available(scene):
        raise missing(standard_scene(scene))
    configs = [config for paper in papers if (config := _paper_config(paper, scene, quick))]
    if not configs:
        used = {
            spec.name or ""
            for paper in papers
            for grid in _whole(paper).grids()
            for spec in grid.scenes or ()
        }
        raise InputError(
            f"--scene {scene}: {name} classifies only {', '.join(sorted(used))}; name one of those."
        )
    return configs


def _whole(paper: Paper) -> Config:
    return load_config(shipped_configs() / "papers" / f"{paper.key}.yaml")


def _paper_config(paper: Paper, scene: str | None, quick: bool) -> Config | None:
    config = _whole(paper)
    wanted = standard_scene(scene).name if scene else "indian_pines" if quick else None
    if paper.key == "cw" and wanted == clusterings.SCENE and is_available(wanted):
        wanted, quick = "indian_pines", True  # Salinas is only clustered, and a run folder needs some cells
    grids = [_on_scenes(grid, wanted) for grid in config.grids()]
    if quick and config.quick:
        grids = [_quick(grid, config.quick) for grid in grids]
    grids = [g for g in grids if all((g.scenes, g.methods, g.classifiers, g.bands, g.train))]
    name = f"{paper.key}-quick" if quick else paper.key
    return config.with_grids(grids).model_copy(update={"name": name}) if grids else None


def _on_scenes(grid: Grid, wanted: str | None) -> Grid:
    scenes = [s for s in grid.scenes or () if s.name and wanted in (None, s.name) and is_available(s.name)]
    return grid.model_copy(update={"scenes": scenes})


def _quick(grid: Grid, part: QuickPart) -> Grid:
    kept = {
        "methods": [method for method in grid.methods or () if method.label in part.methods],
        "classifiers": [each for each in grid.classifiers or () if each.label in part.classifiers],
        "bands": [count for count in grid.bands or () if count in part.bands],
        "train": [share for share in grid.train or () if share in part.train],
        "repeats": min(grid.repeats or 1, part.repeats),
    }
    return grid.model_copy(update=kept)
