"""The answer of a run in a few plain sentences."""

from collections import Counter
from collections.abc import Sequence

from hsbench.analysis.comparison import Comparison, best_of, comparisons
from hsbench.analysis.ranks import agreement
from hsbench.analysis.series import Series, paired_differences
from hsbench.analysis.statistics import Estimate
from hsbench.experiment.store.records import Run
from hsbench.reporting.tables.notes import why_untested
from hsbench.reporting.wording import Scale, margin_phrase, size
from hsbench.text import counted, listed

_RELATIONS = {
    "better": "better than",
    "worse": "worse than",
    "equivalent": "equivalent to",
    "undecided": "undecided against",
}


def headline(run: Run) -> list[str]:
    """The opening, and what must be known beside it."""
    return [*opening(run), *remarks(run)]


def leading_setting(run: Run) -> Comparison | None:
    """The setting that the answer is about: the first with a winner, or else with any result."""
    everything = comparisons(run)
    candidates = [
        *(each for each in everything if each.winner),
        *(each for each in everything if each.series),
    ]
    return candidates[0] if candidates else None


def opening(run: Run) -> list[str]:
    """At most three sentences: who leads in the first setting, how surely, and how against the controls."""
    comparison = leading_setting(run)
    if comparison is None:
        return ["No cell has finished, so there is nothing to compare."]
    winner = comparison.winner
    if winner is None:
        best = comparison.reference or max(comparison.series, key=Series.merit)
        return [f"{_who_leads(comparison, best)}.", "No method in this run competes for best."]
    sentences = [
        _who_leads(comparison, winner),
        _how_surely(comparison, winner),
        _controls(comparison, winner),
    ]
    return [f"{sentence}." for sentence in sentences if sentence]


def remarks(run: Run) -> list[str]:
    """What stands apart from the contest of single bands, and what the run lacks."""
    comparison = leading_setting(run)
    sentences = _apart(comparison) if comparison else []
    finished = {cell.method for cell in run.cells}
    if seen := [name for name, record in run.methods.items() if record.sees_test_labels and name in finished]:
        sentences.append(f"Left out of the contest for having seen test labels: {listed(seen)}.")
    gaps = [f"{counted(len(run.failures), 'cell')} failed"] if run.failures else []
    gaps += [f"{counted(run.unfinished, 'cell')} did not run"] if run.unfinished else []
    if gaps:
        sentences.append(f"The run is incomplete: {' and '.join(gaps)}.")
    return sentences


def across_settings(run: Run) -> list[str]:
    """What changes with the split, the scene and the rest."""
    decided = [comparison for comparison in comparisons(run) if comparison.winner]
    sentences, told = [], decided[:1]
    for comparison in decided[1:]:
        same_scene = [other for other in told if other.setting.scene == comparison.setting.scene]
        if not same_scene:
            sentences.append(f"{_where(comparison)}, the best is {in_brief(comparison)}.")
        elif all(other.setting.split != comparison.setting.split for other in same_scene):
            before = _counterpart(comparison, same_scene[0].setting.split, decided)
            sentences.append(_other_split(before, comparison))
        else:
            continue
        told.append(comparison)
    if len(told) < len(decided):
        wins = Counter(each.winner.method for each in decided if each.winner).most_common()
        tally = listed((f"{method} in {n}" for method, n in wins), 4)
        best = f"{Scale(decided[0]).best} mean {run.task.main.title}"
        sentences.append(f"Over all {len(decided)} settings, the {best} goes to {tally}.")
    return sentences


def in_brief(comparison: Comparison) -> str:
    """As "onr, 81.20% with 20 bands, better than opbs (+2.10)"."""
    best = comparison.winner or best_of(comparison.series)
    if best is None:
        return "no result"
    scale, second = Scale(comparison), comparison.runner_up
    brief = f"{best.method}, {scale.score(best)} with {size(best)}"
    if second is None:
        return brief
    lead = comparison.difference(best, second)
    return f"{brief}, {_relation(lead)} {second.method} ({scale.signed(lead.mean)})"


def _where(comparison: Comparison) -> str:
    return f"On {comparison.setting.scene} ({comparison.split.description}, {comparison.setting.classifier})"


def _relation(estimate: Estimate) -> str:
    return _RELATIONS[estimate.verdict] if estimate.tested else "untested against"


def _who_leads(comparison: Comparison, best: Series) -> str:
    scale = Scale(comparison)
    claim = f"has the {scale.best} {scale.name}," if comparison.runner_up else f"reaches an {scale.name} of"
    return f"{_where(comparison)}, {best.method} {claim} {scale.score(best, spread=True)} with {size(best)}"


def _how_surely(comparison: Comparison, winner: Series) -> str:
    second, scale = comparison.runner_up, Scale(comparison)
    if second is None:
        return ""
    lead = comparison.difference(winner, second).as_gain()
    rival = f"the runner-up, {second.method}" + (f" with {size(second)}" * (second.count != winner.count))
    gap = scale.amount(scale.number(lead.mean))
    if not lead.tested:
        reason = why_untested(comparison) or "they have too few repeats in common"
        return f"Its lead of {gap} over {rival}, cannot be tested, as {reason}"
    interval = f"95% interval {scale.number(lead.low)} to {scale.number(lead.high)}{_basis(comparison, winner, second)}"
    if lead.verdict == "undecided":
        remedy = _what_would_settle(comparison, winner, second)
        sentence = f"Its lead of {gap} over {rival}, is undecided ({interval}), and {remedy}"
    elif lead.verdict == "equivalent":
        sentence = f"It is equivalent to {rival}, within {margin_phrase(comparison)} ({interval})"
    else:
        sentence = f"It is {_relation(lead)} {rival}, by {gap} ({interval})"
    return sentence + _the_field(comparison, winner, lead)


def _basis(comparison: Comparison, winner: Series, second: Series) -> str:
    if not comparison.differences.has_predictions:
        return ", by the older test of format 1"
    on_one_split = len(paired_differences(winner, second)) == 1 or comparison.differences.is_fixed
    return ", on test pixels alone" if on_one_split else ""


def _what_would_settle(comparison: Comparison, winner: Series, second: Series) -> str:
    if not comparison.differences.has_predictions:
        return "running the experiment again would apply a more powerful test"
    if repeats := comparison.differences.repeats_to_settle(winner, second):
        return f"about {repeats} repeats could settle it"
    if len(paired_differences(winner, second)) == 1 and not comparison.differences.is_fixed:
        return "one repeat cannot show whether more would settle it"
    unit = comparison.split.unit_name
    return f"settling it needs more labelled {'data' if unit == 'pixel' else f'{unit}s'} rather than more repeats"


def _the_field(comparison: Comparison, winner: Series, lead: Estimate) -> str:
    """Where the other methods at the winner's count stand, after the allowance for their number."""
    marks = comparison.marks(winner.count)
    rivals = [series for series in comparison.standings(winner.count) if series is not winner]
    beaten = [series.method for series in rivals if series not in marks]
    if len(rivals) < 2:
        return ""
    if len(beaten) == len(rivals):
        return ", and better than every other method at that count"
    if lead.verdict == "better":
        level = listed((series.method for series in rivals if series in marks), 4)
        return f", though among {len(rivals) + 1} methods that leaves {level} in the running"
    return f"; it is better than {listed(beaten, 4)}" if beaten else ""


def _against(comparison: Comparison, series: Series, other: Series, name: str) -> str:
    difference, scale = comparison.difference(series, other), Scale(comparison)
    return f"{_relation(difference)} {name} ({scale.amount(scale.signed(difference.mean))})"


def _controls(comparison: Comparison, winner: Series) -> str:
    clauses = []
    if (random := comparison.random_at(winner.count)) and random not in (winner, comparison.runner_up):
        clauses.append(_against(comparison, winner, random, "random bands"))
    if comparison.reference:
        clauses.append(
            _against(comparison, winner, comparison.reference, f"all {size(comparison.reference)}")
        )
    return f"It is {' and '.join(clauses)}" if clauses else ""


def _apart(comparison: Comparison) -> list[str]:
    winner, scale, sentences = comparison.winner, Scale(comparison), []
    if winner and (winner.is_per_class or winner.record.derives_features):
        plain = best_of(s for s in comparison.series if s.competes and s.selects and not s.is_per_class)
        if plain:
            found = f"{plain.method}, {scale.score(plain, spread=True)} with {size(plain)}"
            sentences.append(f"The best plain set of bands is that of {found}.")
    with_channels = [s for s in comparison.series if s.record.channels and not s.record.sees_test_labels]
    if best := best_of(with_channels):
        sentence = f"With filters, {best.method} reaches {scale.score(best, spread=True)} with {size(best)}"
        if rival := next(iter(comparison.standings(best.count)), winner):
            sentence += f", {_against(comparison, best, rival, f'{rival.method} with {size(rival)}')}"
        sentences.append(f"{sentence}.")
    return sentences


def _counterpart(comparison: Comparison, split: str, candidates: Sequence[Comparison]) -> Comparison:
    """The setting on ``split`` that differs least from this one in all else."""
    scene, _, train, classifier = comparison.setting
    options = [other for other in candidates if other.setting[:2] == (scene, split)]
    return max(
        options, key=lambda other: (other.setting.classifier == classifier, other.setting.train == train)
    )


def _other_split(first: Comparison, other: Comparison) -> str:
    winner, scale = first.winner, Scale(first)
    assert winner is not None
    sentence = f"On the other split ({other.split.description}, {other.setting.classifier}), "
    if again := other.find(winner.method, winner.count):
        sentence += f"{winner.method} goes from {scale.score(winner)} to {scale.score(again)}, and "
    sentence += f"the best is {in_brief(other)}."
    if found := agreement(first, other, winner.count):
        sentence += " The two rankings of {} methods correlate at {:z.2f} (Spearman).".format(*found)
    return sentence
