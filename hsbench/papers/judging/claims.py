"""Whether a paper's method leads its baselines here, and whether it beats random bands."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from hsbench.papers.judging.causes import UNEXPLAINED
from hsbench.papers.judging.our_scores import JUDGED, OurScores, base_and_reading
from hsbench.papers.judging.verdicts import Verdict, judged_oa
from hsbench.papers.protocol.scene_copies import STAND_IN, why_not_run
from hsbench.text import counted, listed


@dataclass(frozen=True)
class Contest:
    """The OA lead of a method in each setting: over the best of the paper's baselines, and over random bands.

    ``won_at`` has the band count of each setting in which it leads.
    """

    leads: Sequence[float]
    gains: Sequence[float]
    won_at: Sequence[int]

    @property
    def wins(self) -> int:
        return len(self.won_at)


def contest(ours: OurScores, copy: str, method: str, protocol: str = JUDGED) -> Contest:
    """Settings that lack a baseline are left out, so that a part of a run says nothing of the claim."""
    paper = ours.paper
    baselines = [name for name in paper.baselines if not why_not_run(name, copy)]
    own = [
        each
        for each in ours.where(scene=copy, method=method)
        if base_and_reading(each.classifier)[1] == protocol and each.n_bands > paper.above
    ]
    leads, gains, won_at = [], [], []
    for each in own:
        rivals = [rival for name in baselines if (rival := ours.beside(each, name))]
        if len(rivals) == len(baselines):
            leads.append(min(map(each.lead_over, rivals)))
            won_at += [each.n_bands] if leads[-1] > 0 else []
        if random := ours.beside(each, "random"):
            gains.append(each.lead_over(random))
    return Contest(leads, gains, won_at)


def findings(ours: OurScores, verdicts: Sequence[Verdict]) -> list[str]:
    """At most two sentences: how the printed accuracies fare, and how the claim does."""
    return list(filter(None, (_on_numbers(ours, verdicts), _on_claim(ours))))


def _on_numbers(ours: OurScores, verdicts: Sequence[Verdict]) -> str:
    cells = judged_oa(verdicts)
    if not cells:
        return "" if verdicts else "The paper prints curves only, so no number can be judged."
    differing = [verdict for verdict in cells if verdict.verdict == "differs"]
    explained = sum(verdict.cause != UNEXPLAINED for verdict in differing)
    copies = listed(dict.fromkeys(ours.scene_title(verdict.copy) for verdict in cells))
    causes = f", and have found the cause for {explained or 'none'} of the {len(differing)} that differ"
    return (
        f"We come within 3 points of {len(cells) - len(differing) or 'none'} of "
        f"{counted(len(cells), 'printed accuracy', 'printed accuracies')} on {copies}{causes if differing else ''}."
    )


def _on_claim(ours: OurScores) -> str:
    paper = ours.paper
    contests = {copy: contest(ours, copy, paper.method) for copy in ours.scenes if copy != STAND_IN}
    contests = {copy: each for copy, each in contests.items() if each.leads}
    if not contests:
        return ""
    wins, settings = (
        sum(each.wins for each in contests.values()),
        sum(len(each.leads) for each in contests.values()),
    )
    outcome = ("mostly " if 0 < wins < settings else "") + ("holds" if 2 * wins > settings else "fails")
    above = f" above {paper.above} bands" if paper.above else ""
    parts = [
        f"{each.wins} of {counted(len(each.leads), 'setting')}{above} on {ours.scene_title(copy)} (on average "
        f"{fmean(each.leads):+z.1f} points against the best of them"
        + (f", {fmean(each.gains):+z.1f} against random bands)" if each.gains else ")")
        for copy, each in contests.items()
    ]
    return f"The claim {outcome} here: {paper.method} is ahead of all its baselines in {listed(parts)}."
