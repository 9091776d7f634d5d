"""Random-forest importance."""

from pydantic import PositiveInt
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor

from hsbench.selectors.base import About, BandSelector, best_first
from hsbench.selectors.options import option
from hsbench.selectors.selection import BOTH_TASKS, Selection, SelectionData
from hsbench.selectors.statistics.training_pixels import standardised


class ForestImportance(BandSelector):
    """Ranks bands by the impurity that their splits remove in a random forest. Uses labels.

    Correlated bands share their credit, and nothing keeps neighbours from being chosen together.
    """

    about = About(
        citation="Breiman, Random Forests, Machine Learning 45, 5-32, 2001.",
        verified="a description",
        departures=(
            "The importance is scikit-learn's decrease in impurity, not the accuracy lost by shuffling a band.",
            "Each node tries the square root of the band count, for a quantity too.",
        ),
    )
    tasks = BOTH_TASKS
    nested = True

    trees: PositiveInt = option(default=100, help="trees in the forest")

    def select(self, data: SelectionData) -> Selection:
        # scikit-learn's trees take differences under about 1e-7 for none, whatever the unit.
        X = standardised(data.X)
        kind, y = RandomForestClassifier, data.y
        if data.task == "quantity":
            kind, y = RandomForestRegressor, standardised(data.y)
        forest = kind(self.trees, max_features="sqrt", random_state=int(data.rng.integers(2**31)))
        importance = forest.fit(X, y).feature_importances_
        return Selection(best_first(importance, data.n_bands), curves={"importance": importance})
