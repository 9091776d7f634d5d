"""Generated run records. Their scores belong to no real scene."""

from dataclasses import replace

import numpy as np

from hsbench.experiment.store.packing import Packed
from hsbench.experiment.store.records import (
    Cell,
    ClassifierRecord,
    Failure,
    MethodRecord,
    Run,
    SceneRecord,
    Setting,
    SplitRecord,
)
from hsbench.metrics import confusion_matrix
from hsbench.tasks import QUANTITY

SKILLS = {"strong": 85, "close": 84.9, "weak": 55, "random": 60, "all": 88}


def make_run(
    skills=SKILLS,
    counts=(5, 10),
    repeats=5,
    scenes=("field",),
    splits=("random",),
    classifiers=("svm",),
    train="0.5",
    classes=("corn", "soy", "wood", "grass"),
    side=40,
    n_bands=60,
    image=True,
    wavelengths=True,
    records=None,
):
    """Each method is right about ``skills[method]`` percent of the time at its largest count."""
    rng = np.random.default_rng(0)
    ids = 2 * np.arange(len(classes)) + 1
    names = dict(zip(ids.tolist(), classes, strict=True))
    truth = ids[np.arange(side * side) * len(ids) // side**2].reshape(side, side)
    truth[:, side // 2] = 0
    truth = truth if image else truth.reshape(-1, 1)
    labels = truth[truth > 0]
    numbers = np.delete(np.arange(1, n_bands + 6), np.arange(n_bands // 2, n_bands // 2 + 5))
    methods = {name: MethodRecord(name, f"Author of {name}") for name in skills} | (records or {})
    favourites = {name: rng.dirichlet(np.full(n_bands, 0.3)) + 1e-9 for name in skills}
    share = float(train) if train.startswith("0.") else 0.5

    def cell(setting, repeat, test, method, count):
        handicap = 0 if method == "all" else 12 * (1 / count - 1 / max(counts)) * min(counts)
        skill = skills[method] - handicap - 20 * splits.index(setting.split)
        wrong = np.roll(ids, 1)[np.searchsorted(ids, labels)]
        predicted = np.where(100 * rng.random(len(labels)) < skill, labels, wrong)
        chances = None if method == "random" else favourites[method] / favourites[method].sum()
        bands = tuple(rng.choice(numbers, count, replace=False, p=chances).tolist())
        confusion = confusion_matrix(labels[test], predicted[test], ids)
        seconds = 10 ** (3 * favourites[method][:20].sum() - 2)
        return Cell(
            *(setting, repeat, method, count, bands, confusion, int((~test).sum()), seconds, 0.2),
            tuned={"C": 10.0, "gamma": 0.5},
            predicted=predicted if repeat == 1 else None,
            packed_predictions=Packed.of(predicted[test]),
        )

    labelled, cells = np.flatnonzero(truth), []
    tests = [rng.random(len(labels)) > share for _ in range(repeats)]
    tests = tests[:1] * repeats if train == "given" else tests
    for setting in (Setting(a, b, train, c) for a in scenes for b in splits for c in classifiers):
        for repeat, test in enumerate(tests, start=1):
            for method in skills:
                own_counts = [n_bands] if method == "all" else counts
                cells += [cell(setting, repeat, test, method, count) for count in own_counts]
    spectra = 3000 + np.cumsum(rng.normal(0, 60, (len(ids), n_bands)), axis=1)
    centres = 400.0 + 10 * numbers if wavelengths else None
    return Run(
        title="Generated scores",
        config_text="seed: 0\n",
        versions={"hsbench": "0.1.0", "numpy": np.__version__},
        scenes={
            name: SceneRecord(name, "0f" * 32, image, numbers, centres, names, spectra) for name in scenes
        },
        splits={
            (scene, split, train): SplitRecord(
                *(f"{split} split, {share:.0%} training", truth, names, 0.57 if image else None),
                train_pixels=tuple(labelled[~test] for test in tests),
                test_pixels=tuple(labelled[test] for test in tests),
                is_fixed=train == "given",
            )
            for scene in scenes
            for split in splits
        },
        methods=methods,
        classifiers={name: ClassifierRecord(f"{name} with fixed parameters") for name in classifiers},
        cells=tuple(cells),
    )


def as_format_1(run):
    splits = {key: replace(split, train_pixels=(), test_pixels=()) for key, split in run.splits.items()}
    return replace(with_cells(run, lambda c: replace(c, packed_predictions=None)), splits=splits, format=1)


def quantity_run(errors, unit=1.0, **options):
    """Each method's errors have the deviation ``errors[method]``, in multiples of ``unit``."""
    run, rng = make_run(dict.fromkeys(errors, 50), **options), np.random.default_rng(1)
    known = next(iter(run.splits.values())).truth > 0
    truth = np.where(known, unit * rng.normal(20, 5, known.shape), np.nan)
    splits = {
        key: replace(split, truth=truth, class_names={}, task=QUANTITY) for key, split in run.splits.items()
    }

    def measure(cell):
        measured = truth.flat[run.split_of(cell.setting).test_pixels[cell.repeat - 1]]
        predicted = measured + unit * errors[cell.method] * rng.normal(size=len(measured))
        tally = QUANTITY.tally(measured, predicted, np.array([]))
        return replace(
            cell, tally=tally, predicted=None, packed_predictions=Packed.of(predicted), task=QUANTITY
        )

    scenes = {name: replace(scene, target_name="fat") for name, scene in run.scenes.items()}
    return replace(with_cells(run, measure), splits=splits, scenes=scenes, task=QUANTITY)


HOSTILE = [
    "<script>alert(1)</script>",
    "a_b & 50%",
    "=1+1",
    "_under $x^{$ \\bad",
    "[a](b) | *c* `d` #~",
    "Zürich κ 玉米",
]


def hostile_run():
    """A run in which everything that a user can name has an awkward name."""
    run = make_run(
        dict.fromkeys(HOSTILE, 80) | {"random": 50},
        repeats=2,
        scenes=("../<script>alert(2)</script> & $_",),
        classifiers=("=cmd|'/c' 5%",),
        classes=HOSTILE,
    )
    run = replace(run, scenes={name: replace(s, warnings=tuple(HOSTILE)) for name, s in run.scenes.items()})
    failure = Failure(run.cells[0].setting, 1, HOSTILE[0], 20, "<img src=x onerror=alert(3)>\nsecond line")
    return replace(
        run, title="</title><script>alert(4)</script>", config_text="a: </pre><b>", failures=(failure,)
    )


def with_cells(run, change):
    """The run with ``change(cell)`` in place of each cell; None drops it."""
    return replace(run, cells=tuple(filter(None, map(change, run.cells))))
