"""The parts of hsbench, beyond the method or model itself, that a stored result depends on."""

from hsbench.fingerprints import Code, code_of_modules
from hsbench.models.base import Model
from hsbench.models.outside import OutsideClassifier
from hsbench.splits.split import Split

# Their imports reach every method and reader, but what those do is keyed by itself: in the method or the data.
_HARNESS = ("hsbench.experiment.running.jobs", "hsbench.scenes.scene")


def selecting_code() -> Code:
    return code_of_modules(
        "hsbench.selectors.base", alone=[*_HARNESS, "hsbench.experiment.planning.method_recipe"]
    )


def scoring_code(model: Model, split: Split) -> Code:
    """The split's module counts since it makes the tuning folds."""
    followed = (type(model).__module__, type(split).__module__, "hsbench.models.per_class", "hsbench.tasks")
    alone = [*_HARNESS, "hsbench.selectors.selection", "hsbench.experiment.store.packing"]
    outside = model.code() if isinstance(model, OutsideClassifier) else Code()
    return code_of_modules(*followed, alone=alone) | outside
