from hsbench.experiment.running.forecast import Forecast


def test_an_estimate_is_within_a_factor_of_two_or_is_not_given():
    """Two workers; the first job compiles, and the dearest method comes last in each of five repeats."""
    usual = {"quick": [0.1] * 6, "svm": [1, 2, 3] * 2, "dear": [40, 60]}
    jobs = [[kind, seconds] for _ in range(5) for kind, each in usual.items() for seconds in each]
    jobs[0][1] += 200
    now = 0.0
    forecast = Forecast(clock=lambda: now)
    for kind, _ in jobs:
        forecast.expect(kind)
    ratios = []
    for done, (kind, seconds) in enumerate(jobs[:-1], start=1):
        now += seconds / 2
        forecast.finish(kind, seconds)
        if (estimate := forecast.seconds_left()) is not None:
            ratios.append(estimate / (sum(seconds for _, seconds in jobs[done:]) / 2))
    assert len(ratios) > 0.75 * len(jobs) and 0.5 < min(ratios) < max(ratios) < 2
