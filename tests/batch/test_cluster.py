"""On a real scheduler with two workers, each a process with a working folder of its own."""

import contextlib
import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from sbml_signcond import scan
from sbml_signcond.batch import cluster
from sbml_signcond.errors import SigncondError, UsageError
from tests.batch.support import (
    collection,
    eventually,
    gone,
    posix,
    rows,
    run,
    start_python,
    without_times,
)
from tests.inputs.samples import lay_out, sbml, zipped

distributed = pytest.importorskip("distributed")
pytestmark = posix


@pytest.fixture
def dask(tmp_path, analysed):
    """A scheduler, which gives up on a task at its second dead worker, and the two workers."""
    with contextlib.ExitStack() as stack:
        scheduler = stack.enter_context(
            distributed.LocalCluster(
                n_workers=0,
                host="127.0.0.1",
                dashboard_address=None,
                silence_logs=50,
                scheduler_kwargs={"allowed_failures": 1, "dashboard_address": "127.0.0.1:0"},
            )
        )
        for name in ("one", "two"):
            (tmp_path / name).mkdir()
            worker = start_python(
                *("-m", "distributed.cli.dask_worker", scheduler.scheduler_address),
                *("--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"),
                *("--dashboard-address=127.0.0.1:0", "--local-directory=."),
                cwd=tmp_path / name,
                stderr=subprocess.DEVNULL,
            )
            stack.callback(worker.wait)
            stack.callback(worker.kill)
        eventually(lambda: len(scheduler.scheduler.workers) == 2)
        yield scheduler


def test_a_cluster_that_loses_a_worker_gives_the_local_report(tmp_path, dask, analysed):
    flag = lay_out(tmp_path, {"flag": b""}) / "flag"
    folder = collection(tmp_path / "in", slow=f"hang-while:{flag}", bad="segfault")
    # Members of an archive are on no disk: they can only travel with their tasks.
    lay_out(folder, {"a.zip": zipped({f"{n}.xml": sbml(str(n)) for n in range(12)})})
    with ThreadPoolExecutor(1) as thread:
        report = thread.submit(run, folder, tmp_path / "out", scheduler=dask.scheduler_address)
        victim = psutil.Process(eventually(lambda: dict(analysed()).get("slow"))).parent()
        flag.unlink()
        victim.kill()
        found = report.result(120)
    assert found.counts("verdict") == {"exactly_one": 13, "error": 1}
    assert len(dask.scheduler.workers) == 1
    eventually(lambda: all(gone(pid) for _, pid in analysed()))

    run(folder, tmp_path / "local")
    assert without_times(tmp_path / "out") == without_times(tmp_path / "local")
    with distributed.Client(dask, set_as_default=False) as client:
        assert run(folder, tmp_path / "out", scheduler=client).reused == 13
        assert client.status == "running"


def test_a_model_that_kills_every_worker_gets_a_row_and_a_lost_scheduler_an_error(tmp_path, dask):
    folder = collection(tmp_path / "in", a="kill-parent")
    found = run(folder, tmp_path / "out", scheduler=dask.scheduler_address)
    assert rows(found)["a"]["reason"] == "worker_lost"
    assert json.loads((tmp_path / "out/results/a.json").read_text())["verdict"] == "error"

    eventually(lambda: not dask.scheduler.tasks)
    with ThreadPoolExecutor(1) as thread:
        report = thread.submit(run, folder, scheduler=dask.scheduler_address)
        eventually(lambda: dask.scheduler.tasks)
        dask.close()
        with pytest.raises(cluster.ClusterError, match="scheduler was lost"):
            report.result(120)


def test_the_command_explains_a_killed_scheduler_in_one_line(tmp_path):
    scheduler = start_python(
        *("-m", "distributed.cli.dask_scheduler", "--host=127.0.0.1", "--port=0"),
        *("--no-dashboard", "--dashboard-address=127.0.0.1:0"),
        stderr=subprocess.PIPE,
        text=True,
    )
    with scheduler, contextlib.ExitStack() as stack:
        stack.callback(scheduler.kill)
        address = next(line for line in scheduler.stderr if "Scheduler at" in line).split()[-1]
        command = ("report", collection(tmp_path / "in", a="a"), "-o", tmp_path / "out", "-q")
        arguments = ("-m", "sbml_signcond", *command, "--scheduler", address)
        report = start_python(*arguments, stderr=subprocess.PIPE, text=True)
        stack.callback(report.kill)
        with distributed.Client(address, set_as_default=False) as client:
            eventually(
                lambda: client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
            )
        scheduler.kill()
        [line] = report.communicate(timeout=120)[1].splitlines()
    assert (report.returncode, "scheduler was lost" in line) == (1, True)


def test_a_scan_on_a_cluster_gives_its_rows_in_order():
    switch = "-> X; a; X -> ; 11*X; 2 X -> 3 X; 6*X^2; 3 X -> 2 X; X^3; a = 1; X = 0"
    local = {
        "processes": False,
        "host": "127.0.0.1",
        "protocol": "tcp://",
        "n_workers": 1,
        "threads_per_worker": 1,
    }
    quiet = {"silence_logs": 50, "dashboard_address": None, "set_as_default": False}
    quiet["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with distributed.Client(**local, **quiet) as client:
        frame = scan(switch, {"a": [1, 6, 9] * 3}, scheduler=client, quick=True, progress=False)
    assert frame.positive_states.tolist() == [1, 3, 1] * 3


def test_a_worker_of_another_version_refuses():
    with pytest.raises(cluster.ClusterError, match=r"not 0\.0\.0"):
        cluster._work("token", "0.0.0", None, None)


def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(cluster.ClusterError, match=address):
            run(collection(tmp_path, a="a"), scheduler=address)


def test_a_malformed_address_is_wrong_usage(tmp_path):
    with pytest.raises(UsageError, match="scheduler="):
        run(collection(tmp_path, a="a"), scheduler="nonsense://")


def test_without_dask_the_error_gives_the_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(SigncondError, match=r"pip install .*cluster"):
        run(collection(tmp_path, a="a"), scheduler="nonsense://")
