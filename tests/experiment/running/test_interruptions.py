"""Runs that are stopped, and workers that die, in real processes."""

import os
import re
import resource
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from hsbench.experiment.running.runner import Workers
from hsbench.experiment.store.stored_run import load_run

# Selects at random. Its third call in a folder that holds `wait` announces itself there and waits.
PLUG_IN = """
import os, time
from pathlib import Path
from hsbench import BandSelector

class Patient(BandSelector):
    def select(self, data):
        with open("calls", "ab", buffering=0) as calls:
            calls.write(b".")
            number = calls.tell()  # its own, though another worker appends at the same time
        if Path("wait").exists() and number == 3:
            Path("waiting").write_text(str(os.getpid()))
            time.sleep(120)
        return data.rng.permutation(data.X.shape[1])[: data.n_bands]

class Faulty(BandSelector):
    def select(self, data):
        if data.n_bands == 2:
            os._exit(9)
        if data.n_bands == 3:
            raise RuntimeError("no luck")
        return [0] * 4 if data.n_bands == 4 else range(data.n_bands)
"""
KEYS = {"methods": "plug.py:Patient", "controls": True, "repeats": 3}
COMMAND = "compare --cube cube.mat --labels labels.mat --methods plug.py:Patient --bands 3,5 --train 0.3 "
COMMAND += "--classifiers knn --repeats 3 --out run --jobs 1"


@pytest.fixture(autouse=True)
def plug_in(workspace):
    Path("plug.py").write_text(PLUG_IN)


def numbers(run):
    return [(cell.method, cell.repeat, cell.bands, cell.confusion.tolist()) for cell in run.cells]


def start(*arguments, **options):
    return subprocess.Popen([sys.executable, "-m", *arguments], text=True, start_new_session=True, **options)


def heed_ctrl_c():
    """A test run that was started in the background ignores it, and so would its children."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def waiting_worker(folder=Path()):
    wait_for(lambda: (folder / "waiting").exists() and (folder / "waiting").read_text())
    return int((folder / "waiting").read_text())


def has_ended(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
    return not state.strip() or state.strip().startswith("Z")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_resumes_to_the_same_numbers(how, run_config, hsbench):
    Path("wait").touch()
    process = start("hsbench", *COMMAND.split(), stderr=subprocess.PIPE, preexec_fn=heed_ctrl_c)
    worker = waiting_worker()
    os.kill(worker, signal.SIGINT)  # only the parent may answer it
    time.sleep(0.3)
    (os.killpg if how == signal.SIGINT else os.kill)(process.pid, how)  # Ctrl-C reaches the whole group
    said = process.communicate(timeout=60)[1]
    wait_for(lambda: has_ended(worker))
    if how == signal.SIGINT:
        assert process.returncode == 130 and "resumes" in said and "Traceback" not in said
    assert load_run(Path("run")).unfinished == 8

    assert "reused 13 of 21 cells" in hsbench(f"{COMMAND} --debug").stderr
    assert numbers(load_run(Path("run"))) == numbers(run_config("whole", **KEYS)[0])


def test_a_full_disk_is_one_error_and_the_run_resumes(run_config):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (46_000, 46_000))

    process = start("hsbench", *COMMAND.split(), stderr=subprocess.PIPE, preexec_fn=limit_file_size)
    said = process.communicate(timeout=120)[1]
    assert (
        process.returncode == 1
        and re.search("Error: cannot write.*resumes", said)
        and "Traceback" not in said
    )
    resumed, reused = run_config(**KEYS)
    assert 0 < reused < 21 and numbers(resumed) == numbers(run_config("whole", **KEYS)[0])


def test_failing_cells_are_reported_and_the_rest_go_on(hsbench):
    command = COMMAND.replace("Patient --bands 3,5", "Faulty --bands 2,3,4,5").replace(
        "--repeats 3", "--repeats 1"
    )
    result = hsbench(command, status=1)
    for reason in ("worker process died", "RuntimeError: no luck", "duplicate bands"):
        assert reason in result.stderr
    run = load_run(Path("run"))
    assert [failure.n_bands for failure in run.failures] == [2, 3, 4] and len(run.cells) == 10


def test_a_dask_cluster_gives_the_local_numbers_though_a_worker_is_killed(run_config, workspace):
    pytest.importorskip("distributed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = str(probe.getsockname()[1])
    address, elsewhere = f"tcp://127.0.0.1:{port}", workspace / "elsewhere"
    elsewhere.mkdir()
    (elsewhere / "wait").touch()
    quiet = {"cwd": elsewhere, "stderr": subprocess.DEVNULL}
    on_loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    processes = [start("dask", "scheduler", "--port", port, *on_loopback, **quiet)]
    try:
        processes += [
            start("dask", "worker", address, "--nthreads", "1", "--no-nanny", *on_loopback, **quiet)
            for _ in "ab"
        ]

        def listens():
            with suppress(OSError), socket.create_connection(("127.0.0.1", int(port)), timeout=1):
                return True

        wait_for(listens)
        local, _ = run_config("local", **KEYS)
        command = [*COMMAND.split(), "--scheduler", address]
        processes.append(
            client := start("hsbench", *command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL)
        )
        doomed = waiting_worker(elsewhere)
        for name in ("plug.py", "cube.mat", "labels.mat"):  # no worker may need the client's files
            Path(name).unlink()
        os.kill(doomed, signal.SIGKILL)
        said = client.communicate(timeout=120)[1]
        assert client.returncode == 0, said
        assert numbers(load_run(Path("run"))) == numbers(local)
        assert not list(elsewhere.rglob("*.sqlite"))
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_workers_use_one_thread_and_map_the_cube(run_config, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    Path("look.py").write_text(
        "import numpy, threadpoolctl\n"
        "from hsbench import BandSelector\n"
        "class Look(BandSelector):\n"
        "    def select(self, data):\n"
        "        assert {pool['num_threads'] for pool in threadpoolctl.threadpool_info()} == {1}\n"
        "        assert isinstance(data.pixels.cube, numpy.memmap)\n"
        "        return range(data.n_bands)\n"
    )
    run, _ = run_config(workers=Workers(jobs=1), methods="look.py:Look")
    assert not run.failures and len(run.cells) == 4
