"""The accuracy curve of `hsbench select --bands auto`."""

from hsbench.analysis.statistics import mean_margin
from hsbench.experiment.band_choice.band_count import CountCurve
from hsbench.reporting.figures.canvas import Figure
from hsbench.reporting.figures.curves import Curve, accuracy_curve
from hsbench.text import counted

SLUG = "accuracy-by-band-count"


def count_figure(curve: CountCurve, scene: str) -> Figure:
    chosen = curve.smallest_sufficient()
    counts = [count for count in sorted(curve.correct) if count != curve.all_bands or count == chosen]
    margins = [mean_margin(curve.fold_accuracies(count)) for count in counts]
    return accuracy_curve(
        SLUG,
        f"Cross-validated accuracy on {scene}",
        curve.protocol,
        [Curve("selected bands", counts, [curve.accuracy(count) for count in counts], margins)],
        reference=(f"all {curve.all_bands} bands", curve.accuracy(curve.all_bands)),
        chosen=(counted(chosen, "band"), chosen),
    )
