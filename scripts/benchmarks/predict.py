"""Time and memory of `hsbench predict` on a large cube, beside scikit-learn's SVC.predict.

Usage: scripts/benchmark predict [GIGABYTES [INTERLEAVE]], by default 4 and bil.

The cube repeats Indian Pines. The model is an SVM on 10 bands, trained on a tenth of the labelled pixels.
The command's time is all of its process: starting, reading, classifying and writing a GeoTIFF. SVC gets the
same training pixels, C and gamma, and the scaled pixels in memory; it is timed on one repeat of the scene.
"""

import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio
from sklearn.svm import SVC

import hsbench
from hsbench.scenes.formats.envi_header import format_header
from scripts.benchmarks._memory import cost_of_python

_AXES = {"bil": (0, 2, 1), "bip": (0, 1, 2), "bsq": (2, 0, 1)}
_REPEATS_ACROSS = 20


def main(arguments: list[str]) -> None:
    gigabytes = float(arguments[0]) if arguments else 4.0
    interleave = arguments[1] if arguments[1:] else "bil"
    scene = hsbench.load_scene("indian_pines")
    assert scene.labels is not None
    cube = np.asarray(scene.cube)
    labels = np.where(np.random.default_rng(0).random(scene.labels.shape) < 0.1, scene.labels, 0)
    with TemporaryDirectory() as name:
        folder = Path(name)
        choice = hsbench.select(replace(scene, labels=labels), bands=10, jobs=1, progress=False)
        model = hsbench.load_model(choice.save(folder / "model.hsb"))
        model.predict(scene)  # so that the kernel is compiled
        n_pixels = _write_cube(folder / "cube.hdr", scene, gigabytes, interleave)
        size = (folder / "cube.img").stat().st_size
        files = [folder / "model.hsb", "--cube", folder / "cube.hdr", "--out", folder / "map.tif"]
        _, seconds, peak, _ = cost_of_python("-m", "hsbench", "predict", *map(str, files))
        with rasterio.open(folder / "map.tif") as written:
            ours = written.read(1)[-cube.shape[0] :, -cube.shape[1] :].ravel()

    X = cube[:, :, np.array(model.bands) - 1].reshape(-1, 10).astype(float)
    trains = labels.ravel() > 0
    X = (X - X[trains].mean(axis=0)) / X[trains].std(axis=0)
    svc = SVC(**model._contents.provenance.tuned).fit(X[trains], labels.ravel()[trains])
    started = time.process_time()
    theirs = svc.predict(X)
    peer_seconds = (time.process_time() - started) * n_pixels / len(X)
    print(f"{size / 1e9:.1f} GB as {interleave}, {n_pixels:,} pixels, {len(svc.support_)} support vectors")
    print(f"hsbench predict  {seconds:7.1f} CPU s, at most {peak:.0f} MB")
    print(f"SVC.predict      {peer_seconds:7.1f} CPU s, from {len(X):,} pixels")
    print(
        f"{peer_seconds / seconds:.1f} times as fast; the same class at {np.mean(ours == theirs):.2%} of pixels"
    )


def _write_cube(header: Path, scene: hsbench.Scene, gigabytes: float, interleave: str) -> int:
    """Returns the number of pixels."""
    assert scene.wavelengths is not None
    strip = np.tile(np.asarray(scene.cube).astype("<u2"), (1, _REPEATS_ACROSS, 1))
    repeats_down = max(1, round(gigabytes * 1e9 / strip.nbytes))
    ordered = np.ascontiguousarray(strip.transpose(_AXES[interleave]))
    with header.with_suffix(".img").open("wb") as file:
        for part in ordered if interleave == "bsq" else [ordered]:
            for _ in range(repeats_down):
                file.write(part.data)
    rows, columns, bands = len(strip) * repeats_down, *strip.shape[1:]
    fields = {"lines": rows, "samples": columns, "bands": bands, "data type": 12, "byte order": 0}
    wavelengths = list(map(str, scene.wavelengths.tolist()))
    header.write_text(format_header({**fields, "interleave": interleave, "wavelength": wavelengths}))
    return rows * columns
