"""Everything that ``select`` found, from which its tables, figures and JSON are made."""

from dataclasses import dataclass
from functools import cached_property

from hsbench.experiment.band_choice.band_count import CountCurve
from hsbench.experiment.band_choice.centre_tolerance import CentreTolerance
from hsbench.scenes.filters.responses import Filter, filters_of
from hsbench.scenes.scene import Scene
from hsbench.selectors.selection import Selection
from hsbench.tasks import Metric


@dataclass(frozen=True)
class Estimate:
    """The score to expect, from folds in which the bands were chosen anew."""

    value: float
    protocol: str


@dataclass(frozen=True, eq=False)
class Findings:
    scene: Scene
    method: str
    selection: Selection
    metric: Metric
    curve: CountCurve | None = None
    estimate: Estimate | None = None
    centre_tolerance: CentreTolerance | None = None

    @cached_property
    def filters(self) -> list[Filter]:
        return filters_of(self.selection.details)

    @property
    def filter_unit(self) -> str:
        return "bands" if self.scene.wavelengths is None else "nm"
