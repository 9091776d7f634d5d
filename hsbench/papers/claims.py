"""Whether a paper's headline claim holds here, and whether its method beats random bands."""

from collections.abc import Iterator

import numpy as np

from hsbench.analysis.comparison import Comparison, Series, paired_differences
from hsbench.papers.our_results import OurResults, base_and_reading
from hsbench.papers.published import Paper
from hsbench.text import counted, listed


def claims(paper: Paper, ours: OurResults) -> list[str]:
    sentences = []
    for scene in ours.run.scenes:
        by_protocol: dict[str, list[Comparison]] = {}
        for comparison in ours.comparisons:
            if comparison.setting.scene == scene:
                _, protocol = base_and_reading(comparison.setting.classifier)
                by_protocol.setdefault(protocol, []).append(comparison)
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
    leads, met, won_at = [], set(), []
    for setting, own in _own_series(method, settings):
        rivals = [series for series in setting.column(own.count) if series.method in paper.baselines]
        if rivals and own.mean_count > paper.above:
            leads.append(min(paired_differences(own, rival).mean() for rival in rivals))
            if leads[-1] > 0:
                won_at.append(own.count)
            met |= {rival.method for rival in rivals}
    if met != set(paper.baselines):
        return ""  # a part of the run cannot judge the claim
    wins = len(won_at)
    outcome = "the paper's claim holds" if 2 * wins > len(leads) else "the paper's claim does not hold"
    above = f" above {paper.above} bands" if paper.above else ""
    # Counts alone name the wins only where there is one classifier and training share.
    contested = [setting for setting in settings if met & set(setting.methods)]
    where = f" (at {listed(won_at, 10)} bands)" if won_at and len(contested) == 1 else ""
    return (
        f"beats all its baselines in {wins} of {counted(len(leads), 'setting')}{above}{where}, so "
        f"{outcome}. Against the best of them it averages {np.mean(leads):+.1f} OA points."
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
        f"averaging {np.mean([gain.mean for gain in gains]):+.1f} points."
    )
