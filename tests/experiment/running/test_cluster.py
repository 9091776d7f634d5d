"""A Dask cluster inside this process. One with real processes is in test_interruptions.py."""

from pathlib import Path

import pytest

from hsbench import InputError, fingerprints
from hsbench.errors import RunStopped
from hsbench.experiment.running.runner import Workers
from hsbench.experiment.store.stored_run import load_run

distributed = pytest.importorskip("distributed")
from hsbench.experiment.running import cluster  # noqa: E402


@pytest.fixture(scope="module")
def on_cluster():
    on_loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **on_loopback) as local:
        yield Workers(scheduler=local.scheduler_address)


def test_jobs_that_a_parcel_had_no_time_for_are_sent_again(run_config, on_cluster, monkeypatch):
    perform, sizes = cluster.perform, []

    def first_only(run_id, parcel, seconds):
        sizes.append(len(parcel.jobs()))
        return perform(run_id, parcel, 0)

    monkeypatch.setattr(cluster, "perform", first_only)
    runs = [
        run_config(out, where, methods="random", repeats=4)[0]
        for out, where in (("a", on_cluster), ("b", None))
    ]
    assert max(sizes) > 1 and len(runs[0].cells) == 8
    assert [c.tally.tolist() for c in runs[0].cells] == [c.tally.tolist() for c in runs[1].cells]


def test_a_worker_with_other_code_is_refused_by_name(run_config, on_cluster, monkeypatch):
    monkeypatch.setattr(fingerprints, "differences", lambda *_: ["hsbench.models.classifiers"])
    with pytest.raises(InputError, match=r"worker '0' at tcp://127.0.0.1.*\(hsbench.models.classifiers\)"):
        run_config(workers=on_cluster, methods="all")
    assert not Path("run").exists()


def test_one_that_was_not_there_at_the_start_computes_nothing_either(run_config, on_cluster, monkeypatch):
    monkeypatch.setattr(cluster, "differences", lambda *_: ["hsbench.metrics"])
    with pytest.raises(RunStopped, match=r"worker '0' .* is refused"):
        run_config(workers=on_cluster, methods="all")
    assert not load_run(Path("run")).cells
