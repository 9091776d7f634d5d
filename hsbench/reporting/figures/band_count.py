"""The curve of `hsbench select --bands auto`."""

from hsbench.analysis.statistics import mean_margin
from hsbench.experiment.band_choice.band_count import CountCurve
from hsbench.reporting.figures.canvas import Figure
from hsbench.reporting.figures.curves import Curve, accuracy_curve
from hsbench.text import counted

SLUG = "accuracy-by-band-count"


def count_figure(curve: CountCurve, scene: str) -> Figure:
    chosen, metric = curve.smallest_sufficient(), curve.scoring.metric
    counts = [count for count in curve.counts if count != curve.all_bands or count == chosen]
    margins = [mean_margin(curve.scoring.by_fold(curve.predicted[count])) for count in counts]
    return accuracy_curve(
        SLUG,
        f"Cross-validated {metric.long_title} on {scene}",
        curve.protocol,
        [Curve(f"selected {curve.noun}s", counts, [curve.score(count) for count in counts], margins)],
        reference=(f"all {curve.all_bands} bands", curve.score(curve.all_bands)),
        chosen=(counted(chosen, curve.noun), chosen),
        x_label=f"Number of {curve.noun}s",
        y_label=f"{metric.long_title.capitalize()} (%)" if metric.unit == "%" else metric.title,
    )
