from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from scipy.stats import iqr
from sklearn import metrics
from sklearn.cross_decomposition import PLSRegression

import hsbench
from hsbench import InputError, Scene
from hsbench.experiment.config.schema import SplitSpec
from hsbench.experiment.planning.drawn_splits import default_split, draw_splits, outer_folds
from hsbench.splits.split import Amount
from hsbench.tasks import QUANTITY

seeds = st.integers(0, 10**6)


def scene_of(target, **more):
    cube = np.zeros((*target.shape, 2))
    return Scene("field", cube, None, np.array([1, 2]), target=target, is_image=target.shape[1] > 1, **more)


def split_of(scene, written, share=0.7, seed=0):
    return draw_splits(scene, SplitSpec.model_validate(written), Amount(share), 1, seed).repeats[0]


@pytest.fixture
def field(toy, workspace):
    """The toy cube with a target of whole numbers from 0, missing where the toy has no label."""
    target = np.round((toy[0][..., 3] - toy[0][..., 11]) / 20.0)
    target = np.where(toy[1] > 0, target - np.median(target), np.nan)
    return hsbench.load_scene(cube=toy[0], target=target)


def compare(scene, **options):
    return hsbench.compare(scene, **{"bands": 3, "repeats": 2, "debug": True, "progress": False, **options})


@given(seeds, st.integers(2, 50))
def test_scores_equal_scikit_learns(seed, count):
    measured, predicted = np.random.default_rng(seed).normal(1000, 3, (2, count))
    tally = QUANTITY.tally(measured, predicted, np.array([]))
    rmse = metrics.mean_squared_error(measured, predicted) ** 0.5
    expected = [
        rmse,
        metrics.r2_score(measured, predicted),
        np.mean(predicted - measured),
        iqr(measured) / rmse,
    ]
    assert [metric.of(tally) for metric in QUANTITY.metrics.values()] == pytest.approx(expected)
    assert QUANTITY.score_of_loss(QUANTITY.losses(measured, predicted).mean()) == pytest.approx(rmse)


def test_r2_of_a_constant_and_rpiq_without_error_are_undefined():
    tally = QUANTITY.tally(np.full(3, 0.1), np.full(3, 0.1), np.array([]))
    assert np.isnan([QUANTITY.metrics[name].of(tally) for name in ("r2", "rpiq")]).all()


@given(seeds, st.sampled_from([0.1, 0.3, 0.7]))
def test_a_random_split_takes_its_share_of_every_tenth_of_the_range(seed, share):
    target = np.random.default_rng(seed).lognormal(size=(210, 1))
    target[:10], target[10] = np.nan, 0
    split = split_of(scene_of(target), "random", share, seed)
    assert sorted([*split.train, *split.test]) == list(range(10, 210))
    assert (split.y_train == target.flat[split.train]).all() and (
        split.y_test == target.flat[split.test]
    ).all()
    for tenth in np.argsort(target.ravel())[:200].reshape(10, 20):
        assert np.isin(tenth, split.train).sum() == round(20 * share)


@given(seeds, st.sampled_from([5, 10, 50]))
def test_groups_stay_whole_and_reach_the_share_though_each_has_one_value(seed, count):
    groups = np.repeat(np.arange(count), 4)[:, None]
    split = split_of(scene_of(groups * 1.5, groups=groups), "groups", 0.6, seed)
    assert not set(groups.flat[split.train]) & set(groups.flat[split.test])
    assert len(split.train) == 0.6 * groups.size
    for fifth in np.arange(groups.size).reshape(-1, 20):
        assert np.isin(fifth, split.train).sum() == 12
    for fitting, held in split.folds(3, np.random.default_rng(seed)):
        assert not set(split.training_groups[fitting]) & set(split.training_groups[held])


def test_blocks_keep_their_buffer_in_the_split_and_in_its_folds():
    scene = scene_of(np.random.default_rng(0).normal(size=(50, 50)))
    spec, rng = SplitSpec.model_validate("blocks"), np.random.default_rng(0)
    split = split_of(scene, "blocks", 0.3)
    folds = [split.fold(*fold) for fold in split.folds(5, rng)] + outer_folds(
        scene, spec, scene.labelled, 5, rng
    )
    assert len(folds) == 10 and len(split.test) > 500
    for each in (split, *folds):
        train, test = (np.column_stack(np.divmod(pixels, 50)) for pixels in (each.train, each.test))
        assert cdist(train, test, "chebyshev").min() > 2 and len(train) > 400
        assert (each.y_test == scene.target.flat[each.test]).all()


def test_few_polygons_are_not_the_default_split():
    target = np.arange(36.0).reshape(6, 6)
    for count, kind in ((4, "random"), (6, "groups")):
        assert (
            default_split(scene_of(target, groups=target.astype(int) % count, grouped_by="polygon")).kind
            == kind
        )


def test_a_cell_equals_scikit_learns_pls_and_exported_masks_repeat_it(field):
    options = {"band_list": "2,7,12", "models": "pls:components=2:scaling=none", "repeats": 1}
    results = compare(field, out="run", export_splits=True, **options)
    [split], row = results._run.splits.values(), results.cells.iloc[0]
    [train], [test] = split.train_pixels, split.test_pixels
    X, y = field.cube.reshape(-1, 16)[:, [1, 6, 11]].astype(float), field.target.ravel()
    predicted = PLSRegression(2, scale=False).fit(X[train], y[train]).predict(X[test]).ravel()
    assert row["rmse"] == pytest.approx(metrics.mean_squared_error(y[test], predicted) ** 0.5, rel=1e-4)
    assert row["train"] == 0.7 and "oa" not in row and 0 in y[train]
    masks = {f"{side}_mask": next(Path("run/splits").glob(f"*_{side}.mat")) for side in ("train", "test")}
    assert compare(field, **masks, **options).cells["rmse"][0] == row["rmse"]


def test_shared_names_mean_regressors_and_the_stored_config_resumes(field, capsys):
    np.save("target.npy", field.target)
    first = compare(None, cube="cube.mat", target="target.npy", methods="spa", models="knn,cart", out="run")
    assert not first._run.failures and first._run.cells[0].test_predictions.dtype == float
    hsbench.run("run", out="run", debug=True)
    assert "reused 16 of 16" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"methods": "mifs"}, "for classes, not for a quantity"),
        ({"models": "svm"}, "svm predicts classes.*pls, svr"),
        ({"models": "sklearn.svm:SVC"}, "not a scikit-learn regressor"),
        ({"models": "psl"}, "Did you mean 'pls'"),
        ({"models": "pls", "classifiers": "knn"}, "one option"),
        ({"train_per_class": 5}, "needs classes"),
        ({"split": {"background_as_class": True}}, "needs classes"),
    ],
)
def test_a_mismatch_is_refused_before_any_work(field, options, message):
    with pytest.raises(InputError, match=message):
        compare(field, **{"methods": "opbs", "out": "run", **options})
    assert not Path("run").exists()


def test_classes_refuse_a_regressor_and_a_run_has_one_task(field, toy):
    classes = hsbench.load_scene(cube=toy[0], labels=toy[1])
    with pytest.raises(InputError, match="pls predicts a quantity"):
        compare(classes, methods="opbs", models="pls")
    with pytest.raises(InputError, match="a run of its own"):
        compare([classes, field], methods="opbs")
