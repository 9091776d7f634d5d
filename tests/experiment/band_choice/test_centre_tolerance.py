import numpy as np
import pytest
from scipy.stats import norm

import hsbench as hs

AT = np.arange(400.0, 701, 10)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Filters one band wide, on a feature one band wide at 500 nm and on a plateau from 580 nm to the end."""
    rng = np.random.default_rng(0)
    bits = rng.integers(2, size=(2000, 2))
    X = bits @ np.array([4.0 * (AT == 500), 20.0 * (AT >= 580)]) + rng.normal(size=(2000, len(AT)))
    camera = tmp_path_factory.mktemp("camera") / "camera.csv"
    camera.write_text("centre,fwhm,shape\n500,10,flat\n690,10,flat\n")
    data = {"cube": X, "labels": 1 + bits @ [1, 2], "wavelengths": AT}
    return hs.select(**data, sensor=camera, model="lda", centre_tolerance=5, progress=False).centre_tolerance


def best_accuracy(weights, on_the_feature):
    return 100 * norm.cdf(4 * on_the_feature / np.linalg.norm(weights) / 2)


def test_the_scores_are_those_that_theory_gives(study):
    narrow = study["filters"][0]
    assert study["as_designed"] == pytest.approx(best_accuracy([1 / 8, 3 / 4, 1 / 8], 3 / 4), abs=1)
    for moved in (narrow["lower"], narrow["higher"], study["all_moved"]):
        assert moved == pytest.approx(best_accuracy([0.5, 0.5], 0.5), abs=1.5)
    assert study["all_moved_without_retraining"] < study["all_moved"] - 1


def test_the_range_ends_where_it_costs_a_point_or_the_data_end(study):
    narrow, plateau = study["filters"]
    assert 498 <= narrow["lowest_centre"] <= 500 <= narrow["highest_centre"] <= 502
    assert (plateau["lowest_centre"], plateau["highest_centre"]) == (650, 700)
