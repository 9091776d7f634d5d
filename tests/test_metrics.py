import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics as reference

from hsbench import metrics
from hsbench.band_numbers import format_numbers, parse_numbers

CLASSES = np.array([1, 4, 5, 12])
label = st.sampled_from(CLASSES.tolist())


@pytest.mark.filterwarnings("ignore:y_pred contains classes not in y_true")
@given(st.lists(st.tuples(label, label), min_size=2).filter(lambda pairs: len({t for t, _ in pairs}) > 1))
def test_scores_equal_scikit_learns(pairs):
    truth, predicted = np.array(pairs).T
    confusion = metrics.confusion_matrix(truth, predicted, CLASSES)
    assert (confusion == reference.confusion_matrix(truth, predicted, labels=CLASSES)).all()
    assert metrics.overall_accuracy(confusion) == pytest.approx(
        100 * reference.accuracy_score(truth, predicted)
    )
    assert metrics.average_accuracy(confusion) == pytest.approx(
        100 * reference.balanced_accuracy_score(truth, predicted)
    )
    assert metrics.kappa(confusion) == pytest.approx(
        100 * reference.cohen_kappa_score(truth, predicted), abs=1e-9
    )
    recalls = reference.recall_score(truth, predicted, labels=CLASSES, average=None, zero_division=np.nan)
    np.testing.assert_allclose(metrics.class_accuracies(confusion), 100 * recalls)


@given(st.sets(st.integers(1, 60)))
def test_band_lists_survive_being_written(numbers):
    assert parse_numbers(format_numbers(numbers), "--bands") == sorted(numbers)


def test_kappa_is_undefined_where_one_class_is_all_there_is():
    assert np.isnan(metrics.kappa(np.array([[7, 0], [0, 0]])))
    assert metrics.kappa(np.array([[6, 1], [0, 0]])) == pytest.approx(0)
