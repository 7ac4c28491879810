"""Other processes and a real Dask cluster give the bytes of a serial run, even when a worker is killed."""

import os
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import psutil
import pytest

import gearwright
from designs import DISC, SPUR
from gearwright.runner import cluster as cluster_module
from support import COMMAND, cli, contents, spec_of, table, wait_for, write_spec

pytestmark = pytest.mark.slow

PAIRS = (
    DISC,
    SPUR | {"sweep": {"teeth_2": {"from": 30, "to": 49}}},
    SPUR | {"sweep": {"module": [1, 2]}, "select": {"maximize": "module"}},
)
# Without a host, Dask listens on every interface and asks a public address for its own.
NODE = """
import asyncio, sys, dask
from distributed import Scheduler, Worker
async def serve(address, folder):
    pinned = dict(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0")
    with dask.config.set({"temporary-directory": folder}):
        async with (Worker(address, nthreads=1, **pinned) if address else Scheduler(**pinned)) as node:
            print(node.address, flush=True)
            await node.finished()
asyncio.run(serve(*sys.argv[1:]))
"""


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    return contents(gearwright.run(spec_of(*PAIRS), into=tmp_path_factory.mktemp("serial"), cache=False).folder)


@contextmanager
def started(*arguments, **options):
    with subprocess.Popen(list(map(str, arguments)), stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def start_node(tmp_path):
    """Starts a scheduler, or with its address a worker, each in a folder of its own."""
    with ExitStack() as stack:

        def start(address="", before=""):
            folder = tmp_path / f"node-{len(list(tmp_path.glob('node-*')))}"
            folder.mkdir()
            process = stack.enter_context(
                started(sys.executable, "-c", before + NODE, address, folder, cwd=folder, stderr=subprocess.DEVNULL)
            )
            process.address = process.stdout.readline().strip()
            assert {link.laddr.ip for link in psutil.Process(process.pid).net_connections()} == {"127.0.0.1"}
            return process

        yield start


@contextmanager
def under_way(tmp_path, *flags, **options):
    """A run that has done a few of its pairs."""
    with started(
        *COMMAND,
        "run",
        write_spec(tmp_path / "s.yaml", *PAIRS),
        "--into",
        tmp_path / "run",
        "--no-cache",
        *flags,
        **options,
    ) as run:
        assert all(run.stdout.readline() for _ in range(3))
        yield run


def workers_of(run):
    return [child for child in psutil.Process(run.pid).children() if "spawn_main" in " ".join(child.cmdline())]


def test_a_parallel_run_survives_a_killed_worker(tmp_path, serial):
    with under_way(tmp_path, "--jobs", "2") as run:
        victim, _ = workers_of(run)
        victim.kill()
        assert run.wait(100) == 0
    assert contents(tmp_path / "run") == serial


def test_a_worker_that_dies_half_way_through_a_result_is_replaced(tmp_path):
    script = tmp_path / "main.py"
    script.write_text(
        "import os, sys\nfrom multiprocessing.connection import Connection\nfrom gearwright.cli import main\n"
        "if __name__ == '__main__':\n    sys.exit(main())\n"
        "if not os.path.exists('died'):\n"
        "    Connection.send = lambda line, _: (open('died', 'w'), os.write(line.fileno(), b'\\0\\1\\0\\0half'),"
        " os._exit(9))\n"
    )
    arguments = [sys.executable, script, "run", write_spec(tmp_path / "s.yaml", SPUR, DISC), "--jobs", "2"]
    assert subprocess.run(arguments, cwd=tmp_path, capture_output=True).returncode == 0
    assert (tmp_path / "died").exists()


def test_a_pair_that_kills_every_worker_is_an_error_of_that_pair(tmp_path):
    # Each worker imports the main script, so this reaches them all.
    script = tmp_path / "main.py"
    script.write_text(
        "import os, sys\nfrom gearwright.cli import main\nfrom gearwright.families.trochoid.pair import TrochoidPair\n"
        "TrochoidPair.assembly = lambda *_: os._exit(9)\nif __name__ == '__main__':\n    sys.exit(main())\n"
    )
    spec = write_spec(tmp_path / "s.yaml", SPUR, DISC, SPUR)
    assert (
        subprocess.run(
            [sys.executable, script, "run", spec, "--into", tmp_path / "run", "--jobs", "2"], capture_output=True
        ).returncode
        == 1
    )
    assert [row["status"] for row in table(tmp_path / "run/summary.csv")] == ["pass", "error", "pass"]


def test_workers_do_not_outlive_a_killed_run(tmp_path):
    with under_way(tmp_path, "--jobs", "2", stderr=subprocess.DEVNULL) as run:
        workers = workers_of(run)
        run.kill()
    assert len(workers) == 2
    assert wait_for(
        lambda: not any(worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE for worker in workers)
    )


def test_a_cluster_run_survives_a_killed_worker_but_not_the_loss_of_its_scheduler(tmp_path, serial, start_node):
    scheduler = start_node()
    victim, _ = start_node(scheduler.address), start_node(scheduler.address)
    with under_way(tmp_path, "--scheduler", scheduler.address) as run:
        victim.kill()
        assert run.wait(100) == 0
    assert contents(tmp_path / "run") == serial
    assert not list(tmp_path.glob("node-*/**/*.dxf"))

    with under_way(tmp_path, "--scheduler", scheduler.address, stderr=subprocess.PIPE) as run:
        scheduler.kill()
        assert run.wait(100) == 2
        message = run.stderr.read()
    assert message.startswith("gearwright: cannot reach the scheduler"), message
    assert message.count("\n") == 1, message
    assert contents(tmp_path / "run") == serial


def test_one_large_search_spreads_over_workers_and_a_cluster_with_the_same_bytes(tmp_path, start_node):
    shifts = {f"shift_{k}": {"from": 0, "to": 0.49, "step": 0.01} for k in (1, 2)}
    sweep = {"teeth_1": {"from": 14, "to": 33}, "teeth_2": {"from": 30, "to": 89}} | shifts
    select = {"maximize": "contact_ratio", "minimize": "center_distance", "keep": 2}
    spec = write_spec(tmp_path / "s.yaml", SPUR | {"sweep": sweep, "select": select}, plots=True)
    scheduler = start_node()
    start_node(scheduler.address), start_node(scheduler.address)
    ways = {"one": ("--jobs", "1"), "two": ("--jobs", "2"), "dask": ("--scheduler", scheduler.address)}
    for name, flags in ways.items():
        assert "p0: searched 50 %" in cli("run", spec, "--into", tmp_path / name, "--no-cache", *flags).out
    assert contents(tmp_path / "one") == contents(tmp_path / "two") == contents(tmp_path / "dask")


def test_a_cluster_without_workers_or_with_other_versions_is_refused(tmp_path, start_node, monkeypatch):
    scheduler = start_node()
    arguments = (
        "run",
        write_spec(tmp_path / "s.yaml", SPUR),
        "--into",
        tmp_path / "run",
        "--scheduler",
        scheduler.address,
    )
    with monkeypatch.context() as patch:
        patch.setattr(cluster_module, "_SECONDS_WITHOUT_WORKERS", 0.5)
        assert "has no workers" in cli(*arguments).err
    start_node(
        scheduler.address,
        before="from gearwright.runs.manifest import environment\nenvironment()['ezdxf'] = '0.1'\n",
    )
    done = cli(*arguments)
    assert done.code == 2
    assert "has ezdxf 0.1, not" in done.err
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize("listens", [False, True])
def test_an_unreachable_scheduler_is_a_clear_error(tmp_path, monkeypatch, listens):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listens:
            silent.listen()
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = cli("run", write_spec(tmp_path / "s.yaml", SPUR), "--output", tmp_path / "out", "--scheduler", address)
    assert done.code == 2
    assert f"cannot reach the scheduler at {address}" in done.err
    assert not os.path.lexists(tmp_path / "out")


def test_a_pair_that_only_waited_on_a_dying_worker_is_tried_again(tmp_path, serial, start_node, monkeypatch):
    # The scheduler then blames every task of a worker at its first death.
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    scheduler = start_node()
    victim, _ = start_node(scheduler.address), start_node(scheduler.address)
    with under_way(tmp_path, "--scheduler", scheduler.address) as run:
        victim.kill()
        assert run.wait(100) == 0
    assert contents(tmp_path / "run") == serial


def test_a_scheduler_without_gearwright_is_named(tmp_path, start_node):
    scheduler = start_node(before="import sys\nsys.modules['gearwright'] = None\n")
    start_node(scheduler.address)
    done = cli(
        "run", write_spec(tmp_path / "s.yaml", SPUR), "--into", tmp_path / "run", "--scheduler", scheduler.address
    )
    assert done.code == 2
    assert "the scheduler cannot load gearwright" in done.err
    assert "on the scheduler and on every worker" in done.err
