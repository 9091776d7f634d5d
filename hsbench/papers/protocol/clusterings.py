"""Table 1 of the cw paper: how well eleven clusterings of Salinas agree with its classes."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from sklearn.metrics import adjusted_rand_score, rand_score

from hsbench.experiment.store.database import open_store
from hsbench.experiment.store.records import Run
from hsbench.experiment.store.stored_run import load_run
from hsbench.fingerprints import code_of_modules
from hsbench.scenes.catalogue.entries import is_available, spelled
from hsbench.scenes.loading import load_scene
from hsbench.seeds import key_of, seed_of
from hsbench.selectors.methods.cw.clustering import CLUSTERINGS, cluster

SCENE = "salinas"
REPEATS = 10


def is_wanted(scene: str | None, quick: bool) -> bool:
    return is_available(SCENE) and (spelled(scene) == SCENE if scene else not quick)


def add_rand_indices(folder: Path, quick: bool, on_progress: Callable[[int, int], None]) -> Run:
    """Cluster the whole image, with unlabelled pixels as a class; the printed values fit only that reading."""
    scene, repeats = load_scene(SCENE), 1 if quick else REPEATS
    assert scene.labels is not None
    spectra = np.asarray(scene.cube).reshape(-1, scene.n_bands)
    truth, key = (
        scene.labels.ravel(),
        key_of(scene.checksum, repeats, code_of_modules(cluster.__module__).key),
    )
    with open_store(folder) as store:
        extras = store.get("meta", "extras")
        if not extras or extras["key"] != key:
            extras = {"key": key, "scene": scene.name, "notes": scene.notes, "rand_indices": {}}
        for done, name in enumerate(CLUSTERINGS):
            on_progress(done, len(CLUSTERINGS))
            if name in extras["rand_indices"]:
                continue
            rngs = (np.random.default_rng(seed_of("clustering", name, repeat)) for repeat in range(repeats))
            found = [cluster(spectra, len(scene.class_names), name, rng) for rng in rngs]
            extras["rand_indices"][name] = {
                "plain": [rand_score(truth, clusters) for clusters in found],
                "adjusted": [adjusted_rand_score(truth, clusters) for clusters in found],
            }
            store.put("meta", "extras", extras)
            store.commit()
    return load_run(folder)
