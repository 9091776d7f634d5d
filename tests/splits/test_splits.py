from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import loadmat
from scipy.spatial.distance import cdist

from hsbench import InputError, Scene
from hsbench.experiment.planning.drawn_splits import default_split, draw_splits
from hsbench.splits.blocks import block_split
from hsbench.splits.groups import group_split
from hsbench.splits.masks import mask_split
from hsbench.splits.split import Amount, random_split, touching_share
from hsbench.splits.units import block_map

seeds = st.integers(0, 10**6)
shares = st.floats(0.01, 0.9)


def rng(seed=0):
    return np.random.default_rng(seed)


def distances(first, second, shape):
    first, second = (np.column_stack(np.unravel_index(pixels, shape)) for pixels in (first, second))
    return cdist(first, second, "chebyshev")


@given(shares, seeds)
def test_a_random_split_divides_every_class(toy, share, seed):
    labels = toy[1]
    split = random_split(labels, Amount(share), rng(seed))
    assert sorted([*split.train, *split.test]) == np.flatnonzero(labels).tolist()
    assert (labels.flat[split.train] == split.y_train).all() and (
        labels.flat[split.test] == split.y_test
    ).all()
    for label in (1, 2, 5, 9):
        assert abs((split.y_train == label).sum() - share * (labels == label).sum()) <= 1
        assert label in split.y_train and label in split.y_test


def test_one_percent_of_indian_pines_keeps_the_oats(indian_pines):
    split = random_split(indian_pines.labels, Amount(0.01), rng())
    assert ((split.y_train == 9).sum(), (split.y_test == 9).sum()) == (1, 19)


def test_a_count_per_class_halves_the_classes_too_small_for_it(indian_pines):
    counts = np.bincount(random_split(indian_pines.labels, Amount(per_class=50), rng()).y_train)
    assert counts[1:].tolist() == [23, 50, 50, 50, 50, 50, 14, 50, 10, 50, 50, 50, 50, 50, 50, 50]


def test_renumbering_the_classes_changes_no_pixel(toy):
    renumbered = np.where(toy[1] > 0, 20 - toy[1], 0)
    first, second = (random_split(labels, Amount(0.2), rng()) for labels in (toy[1], renumbered))
    assert (first.train == second.train).all()


@given(shares, st.integers(1, 12), st.integers(0, 3), seeds)
def test_blocks_keep_their_buffer_in_the_split_and_in_its_folds(toy, share, size, buffer, seed):
    labels = toy[1]
    split = block_split(labels, Amount(share), size, buffer, rng(seed))
    assert set(split.y_train) == set(split.y_test) == {1, 2, 5, 9}
    gaps = distances(split.train, np.flatnonzero(labels), labels.shape).min(axis=0)
    assert split.test.tolist() == np.flatnonzero(labels)[gaps > buffer].tolist()
    for fitting, held in split.folds(5, rng(seed)):
        assert distances(split.train[fitting], split.train[held], labels.shape).min() > buffer


@pytest.mark.parametrize("share", [0.01, 0.1, 0.5, 0.7])
def test_blocks_of_indian_pines_meet_the_share_with_every_class_on_both_sides(indian_pines, share):
    for seed in range(5):
        split = block_split(indian_pines.labels, Amount(share), 10, 2, rng(seed))
        assert len(split.train) / 10249 == pytest.approx(share, abs=0.01)
        assert len(set(split.y_train)) == len(set(split.y_test)) == 16
        assert touching_share(split, (145, 145)) == 0


def test_the_touching_share_equals_a_direct_count(toy):
    split = random_split(toy[1], Amount(0.1), rng())
    assert (
        touching_share(split, (24, 24))
        == (distances(split.train, split.test, (24, 24)).min(axis=0) <= 1).mean()
    )


def test_random_folds_partition_the_training_pixels_class_by_class(toy):
    split = random_split(toy[1], Amount(0.3), rng())
    held = [fold[1] for fold in split.folds(5, rng())]
    assert sorted(np.concatenate(held)) == list(range(len(split.train)))
    assert np.ptp([np.bincount(split.y_train[fold], minlength=10) for fold in held], axis=0).max() <= 1


@given(shares, seeds, st.booleans())
def test_groups_stay_whole(share, seed, one_class_each):
    groups = rng(seed).integers(30, size=(400, 1))
    labels = 1 + (groups % 3 if one_class_each else rng(seed + 1).integers(3, size=(400, 1)))
    split = group_split(labels, groups, Amount(share), rng(seed))
    assert not set(groups.flat[split.train]) & set(groups.flat[split.test])
    assert set(split.y_train) == set(split.y_test) == {1, 2, 3}
    assert len(split.train) / 400 == pytest.approx(share, abs=0.15)
    for fitting, held in split.folds(5, rng()):
        assert not set(split.groups[fitting]) & set(split.groups[held])


def test_masks_that_overlap_or_contradict_the_labels_are_refused(toy):
    labels = toy[1]
    top = labels * (np.arange(24) < 14)[:, None]
    with pytest.raises(InputError, match=f"a and b overlap in {np.count_nonzero(top)} pixels"):
        mask_split(labels, None, {"a": top, "b": labels})
    with pytest.raises(InputError, match="another class"):
        mask_split(labels, None, {"a": np.where(top > 0, top + 1, 0)})


def test_the_standard_pavia_split_keeps_pixels_that_the_label_map_lacks(shared):
    def array(name):
        [values] = [value for key, value in loadmat(shared / "data" / name).items() if key[0] != "_"]
        return values.astype(np.intp)

    masks = {name: array(f"splits/{name}pavia_fixed.mat") for name in ("TR", "TS")}
    split = mask_split(array("labels/PaviaU_gt.mat"), None, masks)[1]
    assert (len(split.train), len(split.test)) == (3921, 40002)


def test_no_block_reaches_across_two_images():
    blocks = block_map((4, 10), 3, [(slice(0, 4), slice(0, 4)), (slice(0, 2), slice(5, 10))])
    assert blocks[0].tolist() == [0, 0, 0, 1, -1, 4, 4, 4, 5, 5]
    assert blocks[3].tolist() == [2, 2, 2, 3, -1, -1, -1, -1, -1, -1]


def test_polygons_are_kept_whole_by_default_if_every_class_has_two(toy):
    cube, labels = toy
    halves = np.where(labels > 0, 2 * labels + np.arange(24) % 2, -1)
    scene = Scene("fields", cube, labels, np.arange(1, 17), groups=halves, grouped_by="polygon")
    drawn = draw_splits(scene, default_split(scene), Amount(0.5), 3, seed=0)
    assert drawn.record.description == "split by polygons, 50% training"
    for split in drawn.repeats:
        assert not set(halves.flat[split.train]) & set(halves.flat[split.test])
        assert set(split.y_train) == set(split.y_test) == {1, 2, 5, 9}

    scene = replace(scene, groups=np.where(labels == 5, 0, halves), class_names={5: "elm"})
    record = draw_splits(scene, default_split(scene), Amount(0.5), 1, seed=0).record
    assert record.description.startswith("random") and "elm lies in a single polygon" in record.notes[0]
