import numpy as np
import pytest
from sklearn.linear_model import MultiTaskLasso, lars_path
from sklearn.preprocessing import scale

from hsbench import get_selector


@pytest.mark.parametrize("count", [1, 4, 9])
def test_classes_get_the_bands_of_the_multi_task_lasso(toy, count):
    X, y = toy[0][toy[1] > 0].astype(float), toy[1][toy[1] > 0]
    ours = get_selector("group-lasso", count).fit(X, y)
    peer = MultiTaskLasso(ours.details_["penalty"], tol=1e-12, max_iter=100_000)
    sizes = np.linalg.norm(peer.fit(scale(X), y[:, None] == np.unique(y)).coef_, axis=0)
    assert set(np.flatnonzero(sizes)) == set(ours.bands_)
    np.testing.assert_allclose(ours.details_["coefficient"], sizes, atol=1e-5)


@pytest.mark.parametrize(("samples", "count"), [(80, 3), (80, 12), (25, 10)])
def test_a_quantity_gets_the_bands_of_the_exact_lasso_path_on_collinear_spectra(samples, count):
    rng = np.random.default_rng(samples)
    X = np.cumsum(np.cumsum(rng.normal(size=(samples, 60)), axis=1), axis=1) + rng.normal(
        0, 300, (samples, 1)
    )
    y = X[:, 20] - X[:, 24] + rng.normal(size=samples)
    ours = get_selector("group-lasso", count).fit(X, y)
    peer = lars_path(scale(X), 1e4 * (y - y.mean()), method="lasso", alpha_min=1e4 * ours.details_["penalty"])
    assert set(np.flatnonzero(peer[2][:, -1])) == set(ours.bands_)
