import numpy as np
import pytest
import shapely

from hsbench import InputError, load_scene
from tests.scenes.forms import warned
from tests.scenes.labels.field import CUBE, TRUTH, grid, load, write_map, write_shapes, write_text

COVER = np.where(TRUTH > 0, (TRUTH - 1) * 0.25, np.nan)


@pytest.mark.parametrize(
    "write",
    [
        lambda: write_map("cover.tif", COVER),
        lambda: write_map("cover.tif", np.nan_to_num(COVER, nan=-1), nodata=-1),
        lambda: write_map("cover.tif", np.nan_to_num(COVER, nan=-9999)),
        lambda: write_map(
            "cover.tif", np.kron(COVER, np.ones((2, 2))) + np.tile([0.125, -0.125], 30), grid(1.0)
        ),
        lambda: write_shapes("plots.gpkg", cover=[0, 0.25, 0.5]),
        lambda: COVER,
        lambda: np.ma.masked_invalid(COVER),
    ],
)
def test_zero_is_a_value_and_a_missing_one_is_unlabelled(write):
    scene, _ = load(target=write())
    np.testing.assert_allclose(scene.target, COVER, atol=1e-12)
    assert scene.labels is None and np.array_equal(scene.labelled, TRUTH > 0)


def test_points_that_disagree_or_have_no_value_are_left_out():
    points = shapely.points([(1.5, 1.5), (2.2, 1.5), (2.8, 1.5), (3.5, 1.5), (4.5, 1.5)])
    file = write_shapes("points.shp", points, cover=[0, 1, 2, np.nan, 4], other=[1] * 5)
    scene, said = load(target=file, target_column="cover")
    assert scene.target[scene.labelled].tolist() == [0, 4] and scene.target_name == "cover"
    assert "1 pixel(s) are claimed by two values" in said and scene.groups is None


def test_the_checksum_follows_the_target():
    assert (
        load(target=COVER)[0].checksum
        == load(target=COVER.copy())[0].checksum
        != load(target=COVER + 1)[0].checksum
    )


def test_measurements_as_labels_get_a_pointer():
    rows = "".join(f"{n},{n / 7},{n % 3},{n * 0.3},{n % 7}\n" for n in range(1, 31))
    table = write_text("fruit.csv", "age,brix,kind,500,600\n" + rows)
    assert "`target_column`" in warned(load_scene, table=table, label_column="age")[1]
    assert "target_column" not in warned(load_scene, table=table, label_column="kind")[1]
    with pytest.raises(InputError, match="`target_column`"):
        warned(load_scene, table=table, label_column="brix")
    with pytest.raises(InputError, match="`target`"):
        load(write_map("cover.tif", COVER))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"labels": TRUTH, "target": COVER}, "only one"),
        ({"target": np.ones_like(COVER)}, "nothing to predict"),
        ({"target": COVER * np.nan}, "no valid pixel"),
        ({"target": np.full(COVER.shape, "high")}, "high"),
    ],
)
def test_unusable_targets(arguments, message):
    with pytest.raises(InputError, match=message):
        load(cube=CUBE, **arguments)
