"""Whether a paper's headline claim holds here, and whether its method beats random bands."""

from collections.abc import Iterator

import numpy as np

from hsbench.papers.ours import Ours, base_and_reading
from hsbench.papers.published import Paper
from hsbench.reporting.comparison import Comparison, Series, paired_differences
from hsbench.reporting.text import counted


def claims(paper: Paper, ours: Ours) -> list[str]:
    sentences = []
    for scene in ours.run.scenes:
        by_protocol: dict[str, list[Comparison]] = {}
        for comparison in ours.comparisons:
            if comparison.setting.scene == scene:
                by_protocol.setdefault(base_and_reading(comparison.setting.classifier)[1], []).append(
                    comparison
                )
        for protocol, settings in by_protocol.items():
            for method in (
                paper.method,
                f"{paper.method} (training labels)",
                f"{paper.method} (one shared set)",
            ):
                subject = f"On {ours.scene_title(scene)}{f' ({protocol})' if protocol else ''}, {method}"
                found = [_against_baselines(paper, method, settings), _against_random(method, settings)]
                if any(found):
                    sentences.append(f"{subject} {' It '.join(filter(None, found))}")
    return sentences


def _own_series(method: str, settings: list[Comparison]) -> Iterator[tuple[Comparison, Series]]:
    return ((setting, series) for setting in settings for series in setting.series if series.method == method)


def _against_baselines(paper: Paper, method: str, settings: list[Comparison]) -> str:
    """The claim holds if the method is ahead of every baseline in more than half of the settings."""
    leads, met = [], set()
    for setting, own in _own_series(method, settings):
        rivals = [series for series in setting.column(own.count) if series.method in paper.baselines]
        if rivals and own.mean_count > paper.above:
            leads.append(min(paired_differences(own, rival).mean() for rival in rivals))
            met |= {rival.method for rival in rivals}
    if met != set(paper.baselines):
        return ""  # a part of the run cannot judge the claim
    wins = sum(lead > 0 for lead in leads)
    outcome = "the paper's claim holds" if 2 * wins > len(leads) else "the paper's claim does not hold"
    above = f" above {paper.above} bands" if paper.above else ""
    return (
        f"beats all its baselines in {wins} of {counted(len(leads), 'setting')}{above}, "
        f"by {np.mean(leads):+.1f} OA points against the best of them on average: {outcome}."
    )


def _against_random(method: str, settings: list[Comparison]) -> str:
    gains = [
        setting.difference(own, random)
        for setting, own in _own_series(method, settings)
        if (random := setting.random_at(own.count))
    ]
    if not gains:
        return ""
    wins = sum(gain.mean > 0 for gain in gains)
    sure = sum(gain.mean > 0 and gain.significant for gain in gains)
    return (
        f"{'beats' if 2 * wins > len(gains) else 'does not beat'} random bands: ahead in {wins} of "
        f"{counted(len(gains), 'setting')} ({sure} significantly), "
        f"by {np.mean([gain.mean for gain in gains]):+.1f} points on average."
    )
