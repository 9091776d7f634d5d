"""The answer of a run in a few plain sentences."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hsbench.analysis.comparison import Comparison, Series, comparisons, paired_differences
from hsbench.analysis.statistics import Estimate, mean_margin, rank_correlation
from hsbench.experiment.store.records import Run
from hsbench.text import counted, listed, p_value

_FEWEST_TO_CORRELATE = 4


def headline(run: Run) -> list[str]:
    """The first setting's result in full, then what changes with the split, the scene and the rest."""
    everything = comparisons(run)
    decided = [(comparison, comparison.winner) for comparison in everything if comparison.winner]
    if not decided:
        return [*_without_winner(everything), *_caveats(run)]
    first, winner = decided[0]
    sentences = _in_full(first, winner)
    told: list[Comparison] = []
    for comparison, best in decided:
        same_scene = [other for other in told if other.setting.scene == comparison.setting.scene]
        if not same_scene and told:
            sentences.append(f"{_opening(comparison, best)}{_briefly_how_sure(comparison, best)}.")
        elif same_scene and all(other.setting.split != comparison.setting.split for other in same_scene):
            before = _counterpart(comparison, same_scene[0].setting.split, [c for c, _ in decided])
            sentences.append(_other_split(before, comparison, best))
        elif told:
            continue
        told.append(comparison)
    if len(told) < len(decided):
        wins = Counter(best.method for _, best in decided).most_common()
        tally = listed((f"{method} in {n}" for method, n in wins), 4)
        sentences.append(f"Over all {len(decided)} settings, the highest mean OA goes to {tally}.")
    return [*sentences, *_caveats(run)]


def runner_up(comparison: Comparison, winner: Series) -> tuple[Series, Estimate] | None:
    """The next method at the winner's count, or at any count if it is alone there, and the lead over it."""
    leads = comparison.leads(winner.count)
    if leads and winner not in leads:
        return next(iter(leads.items()))
    others = [series for series in comparison.series if series.competes and series.method != winner.method]
    second = max(others, key=Series.mean, default=None)
    return (second, comparison.difference(winner, second)) if second else None


def baseline_gain(comparison: Comparison, series: Series, baseline: Series | None) -> Estimate | None:
    if baseline is None or baseline is series:
        return None
    return comparison.gains(series.count, baseline)[series]


def _score(series: Series) -> str:
    spread = f" ± {series.std():.2f}" if len(series.cells) > 1 else ""
    return f"{series.mean():.2f}{spread}%"


def _where(comparison: Comparison) -> str:
    return f"On {comparison.setting.scene} ({comparison.split.description}, {comparison.setting.classifier})"


def _opening(comparison: Comparison, winner: Series) -> str:
    rivals = any(series.competes and series.method != winner.method for series in comparison.series)
    claim = "has the highest overall accuracy," if rivals else "reaches an overall accuracy of"
    return f"{_where(comparison)}, {winner.method} {claim} {_score(winner)} with {winner.size}"


def _gap(estimate: Estimate) -> str:
    if round(estimate.mean, 2) == 0:
        return "level with"
    return f"{abs(estimate.mean):.2f} points {'above' if estimate.mean > 0 else 'below'}"


def _certainty(estimate: Estimate) -> str:
    if not estimate.tested:
        return ""
    interval = f"{estimate.low:+z.2f} to {estimate.high:+z.2f}"
    return f" ({estimate.verdict}: 95% interval {interval}, adjusted {p_value(estimate.p)})"


def _in_full(comparison: Comparison, winner: Series) -> list[str]:
    sentences = [f"{_opening(comparison, winner)}."]
    second, lead = runner_up(comparison, winner) or (None, None)
    if second and lead:
        name = second.method if second.size == winner.size else f"{second.method} with {second.size}"
        differences = paired_differences(winner, second)
        wins = (
            f", and ahead in {np.sum(differences > 0)} of {len(differences)} repeats" if lead.tested else ""
        )
        sentences.append(f"That is {_gap(lead)} the runner-up, {name}{wins}{_certainty(lead)}.")
        sentences += _how_sure(comparison, winner)
    random = comparison.random_at(winner.count)
    baselines = [(random if random is not second else None, "random bands")]
    if comparison.reference:
        baselines.append((comparison.reference, f"all {comparison.reference.size}"))
    gains = [
        f"{_gap(gain)} {name}{_certainty(gain)}"
        for baseline, name in baselines
        if (gain := baseline_gain(comparison, winner, baseline))
    ]
    if gains:
        sentences.append(f"{winner.method} is {' and '.join(gains)}.")
    if second and lead and lead.tested and not lead.significant and comparison.is_cautious:
        sentences.append(_on_this_scene(comparison, winner, second))
    if winner.uses_other_count or winner.record.derives_features:
        plain = [
            s
            for s in comparison.series
            if s.competes and not (s.uses_other_count or s.record.derives_features)
        ]
        if best := max(plain, key=Series.mean, default=None):
            sentences.append(
                f"The best plain set of bands is that of {best.method}, {_score(best)} with {best.size}."
            )
    return sentences


def _tied_with(comparison: Comparison, winner: Series) -> list[Series]:
    marks = comparison.marks(winner.count)
    return [series for series in marks if series is not winner]


def _how_sure(comparison: Comparison, winner: Series) -> list[str]:
    if comparison.why_untested:
        return [f"No difference can be tested, as {comparison.why_untested}."]
    n_rivals = len(comparison.standings(winner.count)) - 1
    tied = _tied_with(comparison, winner)
    if n_rivals < 2:
        return []
    if not tied:
        return [f"It is significantly better than each of the {n_rivals} other methods at that count."]
    if len(tied) == n_rivals:
        return [
            f"The test cannot tell it from any of the {n_rivals} other methods at that count, "
            "so this run establishes no clear winner."
        ]
    names = listed(series.method for series in tied)
    beaten = listed((s.method for s in comparison.standings(winner.count) if s not in (winner, *tied)), 4)
    return [f"At that count the test cannot tell it from {names}, but puts it above {beaten}."]


def _on_this_scene(comparison: Comparison, winner: Series, second: Series) -> str:
    margin = mean_margin(paired_differences(winner, second))
    return (
        "The test allows for the overlap of the splits, and at this training share can miss even large gaps. "
        f"For further splits of these very pixels, the lead over {second.method} is "
        f"{comparison.difference(winner, second).mean:z.2f} ± {margin:.2f} points (plain 95% interval)."
    )


def _briefly_how_sure(comparison: Comparison, winner: Series) -> str:
    second, lead = runner_up(comparison, winner) or (None, None)
    if second is None or lead is None:
        return ""
    return f", {_gap(lead)} {second.method} ({lead.verdict})"


def _counterpart(comparison: Comparison, split: str, candidates: Sequence[Comparison]) -> Comparison:
    """The setting on ``split`` that differs least from this one in all else."""
    scene, _, train, classifier = comparison.setting
    options = [other for other in candidates if other.setting[:2] == (scene, split)]
    return max(
        options, key=lambda other: (other.setting.classifier == classifier, other.setting.train == train)
    )


def _other_split(first: Comparison, other: Comparison, best: Series) -> str:
    winner = first.winner
    assert winner is not None
    where = f"{other.split.description}, {other.setting.classifier}"
    clauses = []
    if again := other.find(winner.method, winner.count):
        clauses.append(f"{winner.method} goes from {winner.mean():.2f}% to {again.mean():.2f}%")
    if again is best:
        clauses.append(f"stays first{_briefly_how_sure(other, best)}")
    else:
        who = "" if again and best.method == winner.method else f"{best.method} "
        clauses.append(f"{who}leads at {best.mean():.2f}% with {best.size}{_briefly_how_sure(other, best)}")
    sentence = f"On the other split ({where}), {' and '.join(clauses)}."
    pairs = [
        (series.mean(), match.mean())
        for series in first.standings(winner.count)
        if (match := other.find(series.method, series.count))
    ]
    if len(pairs) >= _FEWEST_TO_CORRELATE:
        correlation = rank_correlation(*zip(*pairs, strict=True))
        if not np.isnan(correlation):
            sentence += (
                f" The two rankings of {len(pairs)} methods correlate at {correlation:z.2f} (Spearman)."
            )
    return sentence


def _without_winner(everything: Sequence[Comparison]) -> list[str]:
    for comparison in everything:
        if best := comparison.reference or max(comparison.series, key=Series.mean, default=None):
            return [
                f"{_where(comparison)}, {best.method} reaches an overall accuracy of {_score(best)} "
                f"with {best.size}. No method in this run competes for best."
            ]
    return ["No cell has finished, so there is nothing to compare."]


def _caveats(run: Run) -> list[str]:
    sentences = []
    finished = {cell.method for cell in run.cells}
    if seen := [name for name, record in run.methods.items() if record.sees_test_labels and name in finished]:
        sentences.append(f"Left out of the contest for having seen test labels: {listed(seen)}.")
    gaps = [f"{counted(len(run.failures), 'cell')} failed"] if run.failures else []
    gaps += [f"{counted(run.unfinished, 'cell')} did not run"] if run.unfinished else []
    if gaps:
        sentences.append(f"The run is incomplete: {' and '.join(gaps)}.")
    return sentences
