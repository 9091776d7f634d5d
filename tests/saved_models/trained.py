"""Small models, saved from bands that the test chooses."""

from pathlib import Path

import numpy as np

from hsbench import load_scene
from hsbench.api.model_saving import save_model
from hsbench.models.classifiers import parse_classifier
from hsbench.models.regressors import parse_regressor
from hsbench.selectors.selection import Selection
from hsbench.splits.split import Split
from hsbench.tasks import task_of

CENTRES = np.arange(400.0, 720, 20)
BANDS = Selection(np.array([11, 2, 7]))


def toy_scene(toy, **keywords):
    return load_scene(cube=toy[0], labels=toy[1], **{"wavelengths": CENTRES, **keywords})


def training_of(scene):
    """Every third labelled pixel."""
    task = task_of(scene)
    truth = task.truth(scene).ravel()
    pixels = np.flatnonzero(task.known(truth))[::3]
    return Split(pixels, pixels[:0], truth[pixels], truth[:0])


def saved(scene, model="cart", selection=BANDS, name="model.hsb"):
    parse = parse_classifier if scene.target is None else parse_regressor
    save_model(Path(name), scene, selection, "fixed", parse(model), 0, None, training_of(scene))
    return Path(name)
