"""A signal, a dead worker or a lost scheduler gives one line, leaves no process and keeps what was found."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path

import psutil
import pytest
from support import cli, slow, write

import boundlab
from boundlab.adversaries import shrink
from boundlab.adversaries.searching import campaign
from boundlab.cli.signals import Signals
from boundlab.solvers import enclose
from boundlab.stops import WorkerLost
from boundlab.tabular.games import climb

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="these tests send POSIX signals")

#: The points from 3 on wait for the file `go`, after leaving their process's id.
WAITING = """
import os, time, boundlab
def build(k):
    if k >= 3:
        open(f"waiting-{k}-{os.getpid()}", "w").close()
        while not os.path.exists("go"):
            time.sleep(0.02)
    return boundlab.from_arrays([1], bounds=(k, None))
"""
SWEEP = "sweep waiting.py:build -p k=1..4 --csv s.csv --json"
SEARCH = "adversary --graphs forest --edges 20 --search 999 --cert c.json"


def wait_for(condition):
    end = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return found


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def as_in_a_terminal():
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


@contextmanager
def started(command):
    """The command, in a process group of its own. What it prints goes to the files `out` and `err`."""
    write("waiting.py", WAITING)
    with open("out", "w") as out, open("err", "w") as err:
        process = subprocess.Popen(
            [sys.executable, "-m", "boundlab", *command.split()],
            stdout=out, stderr=err, start_new_session=True, preexec_fn=as_in_a_terminal,
        )  # fmt: skip
    try:
        yield process
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def messages(text):
    return [line for line in text.splitlines() if not line.startswith("[")]


def ending(process, act):
    """The exit status and the messages after the act, once every process of the command has ended."""
    children = psutil.Process(process.pid).children(recursive=True)
    act()
    status = process.wait(120)
    wait_for(lambda: all(map(has_ended, children)))
    return status, messages(Path("err").read_text())


def journal_entries():
    journals = Path(os.environ["XDG_CACHE_HOME"]).glob("boundlab/sweep-*")
    return sum(len(path.read_text().strip().splitlines()) for path in journals)


@pytest.fixture(autouse=True)
def _own_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def stuck_worker():
    """The id of a process that waits at the third point, once the first two are in the journal."""
    wait_for(lambda: journal_entries() == 2)
    return int(wait_for(lambda: list(Path().glob("waiting-3-*")))[0].name.split("-")[2])


def values():
    return [point["value"] for point in json.loads(Path("out").read_text())["points"]]


@pytest.mark.parametrize(
    ("send", "number"),
    [
        (os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM),
        slow(os.killpg, signal.SIGHUP), slow(os.killpg, signal.SIGTERM), slow(os.kill, signal.SIGHUP),
    ],
)  # fmt: skip
def test_a_signal_ends_a_sweep_which_then_resumes(send, number):
    with started(f"{SWEEP} --jobs 2") as process:
        stuck_worker()
        status, lines = ending(process, lambda: send(process.pid, number))
    assert lines == ["interrupted; 2 of 4 points are solved, and the same command resumes from them"]
    assert (status, values(), journal_entries()) == (128 + number, ["1", "2"], 2)
    assert len(Path("s.csv").read_text().splitlines()) == 3
    write("go", "")
    assert len(cli(*SWEEP.split(), "--jobs", 1).json["points"]) == 4 and not journal_entries()


def test_a_dead_worker_ends_a_sweep_which_replaces_no_earlier_file():
    write("s.csv", "earlier"), write("interrupted-s.csv", "earlier")
    with started(f"{SWEEP} --jobs 2") as process:
        worker = stuck_worker()
        status, (moved, error) = ending(process, lambda: os.kill(worker, signal.SIGKILL))
    assert error.startswith("error: a worker process died") and "goes to interrupted-2-s.csv" in moved
    assert (status, values(), journal_entries()) == (1, ["1", "2"], 2)
    assert Path("s.csv").read_text() == Path("interrupted-s.csv").read_text() == "earlier"


def test_workers_end_when_their_parent_is_killed_outright():
    with started(f"{SWEEP} --jobs 2") as process:
        stuck_worker()
        assert ending(process, process.kill)[0] == -signal.SIGKILL


def test_a_signal_also_ends_a_process_that_the_users_code_started():
    script = """
import subprocess, sys, time
subprocess.Popen([sys.executable, "-c", "import time; time.sleep(999)"])
open("began", "w").close()
time.sleep(999)
"""
    write("parent.py", script)
    with started("solve parent.py:lp") as process:
        wait_for(Path("began").exists)
        assert ending(process, process.terminate) == (143, ["interrupted"])


@pytest.mark.parametrize("victim", [slow("parent"), slow("worker")])
def test_a_search_that_is_terminated_writes_its_certificate(victim):
    write("easy.txt", "a b\nc d\n")  # with a start, the first reports come soon
    with started(f"{SEARCH} --jobs 2 --start easy.txt") as process:
        wait_for(lambda: "searching: about 0." in Path("err").read_text())
        workers = [p for p in psutil.Process(process.pid).children() if "LokyProcess" in str(p.cmdline())]
        status, lines = ending(process, process.terminate if victim == "parent" else workers[0].kill)
    assert status == (143 if victim == "parent" else 1) and len(lines) == 1 and "is kept" in lines[0]
    assert boundlab.check_file("c.json") and boundlab.adversary("c.json").value < 1


@pytest.mark.parametrize("stop", [KeyboardInterrupt, WorkerLost("a worker died")])
def test_a_search_keeps_its_best_however_it_stops(monkeypatch, stop):
    results = [campaign.Found(2 / 3, [((0, 1), (0, 2), (1, 3))])]

    def descend(stretch):
        if not results:
            raise stop
        return results.pop()

    monkeypatch.setattr(campaign, "descend", descend)
    outcome = cli(*SEARCH.split(), "--jobs", 1, "--json")
    assert outcome.status == (130 if stop is KeyboardInterrupt else 1) and len(messages(outcome.err)) == 1
    assert outcome.json["interrupted"] and "above 2/3" in boundlab.check_file("c.json").statement


def test_a_signal_ends_a_solver_that_python_cannot_stop():
    script = """
import ctypes, boundlab
from boundlab.solvers import with_scipy
def stuck(lp, control):
    libc, lock = ctypes.CDLL(None), ctypes.create_string_buffer(256)
    libc.pthread_mutex_init(lock, None), libc.pthread_mutex_lock(lock)
    open("began", "w").close()
    libc.pthread_mutex_lock(lock)
with_scipy.solve, lp = stuck, boundlab.from_arrays([1])
"""
    with started(f"solve {write('stuck.py', script)}:lp --solver scipy") as process:
        wait_for(Path("began").exists)
        assert ending(process, process.terminate) == (143, ["interrupted"])


def interrupt(*arguments, **keywords):
    raise KeyboardInterrupt


def test_an_interrupted_attack_keeps_its_witness(monkeypatch):
    def first_parts(work, tasks, *where):
        yield from map(work, tasks[:2])
        raise KeyboardInterrupt

    monkeypatch.setattr("boundlab.online.attack.unordered_map", first_parts)
    outcome = cli("attack", "greedy", "--edges", 6, "--witness", "w.txt", "--json")
    assert outcome.status == 130 and outcome.json["interrupted"] and not outcome.json["exhaustive"]
    assert str(boundlab.run("greedy", "w.txt").ratio) == outcome.json["worst_ratio"] == "1/2"


def test_an_interrupt_while_shrinking_keeps_the_bound(monkeypatch):
    monkeypatch.setattr(shrink, "_candidates", interrupt)
    outcome = cli("adversary", write("path.txt", "b c\na b\nc d\n"), "--shrink", "--cert", "c.json")
    assert outcome.status == 130 and "above 2/3" in boundlab.check_file("c.json").statement


def test_an_interrupted_design_keeps_its_best_table_and_a_better_earlier_one(monkeypatch):
    boundlab.design("growing-tree", 16).save("better.json")
    search = climb.search
    monkeypatch.setattr(
        climb, "search", lambda game, *rest: (interrupt if game.grid > 11 else search)(game, *rest)
    )
    with pytest.raises(KeyboardInterrupt) as stop:
        boundlab.design("growing-tree", 22)
    assert stop.value.found.ratio == Fraction(6, 11) and "was interrupted" in stop.value.found.rule[-1]
    for name, written in (("new.json", "new.json"), ("better.json", "interrupted-better.json")):
        outcome = cli("design", "--graphs", "growing-tree", "--grid", 22, "--cert", name, "--json")
        assert (outcome.status, outcome.json["ratio"]) == (130, "6/11")
        assert boundlab.check_file(written).certified == Fraction(6, 11)
    assert boundlab.check_file("better.json").certified == Fraction(9, 16)


def test_an_interrupted_enclosure_keeps_the_side_that_is_certified(monkeypatch):
    monkeypatch.setattr(enclose, "dual_proposals", interrupt)
    outcome = cli("solve", "fibonacci", "-p", "m=6", "--enclose", "--cert", "c.json", "--json")
    assert (outcome.status, outcome.json["lower"], outcome.json["upper"]) == (130, "3/5", None)
    assert boundlab.check_file("c.json")


def test_an_interrupted_reproduction_keeps_its_verdicts_and_an_earlier_report():
    script = """
from boundlab import claim
@claim("mine/first", published=1)
def first(evidence):
    evidence.holds(True, "it does")
    evidence.scope("one case")
@claim("mine/second", published=1)
def second(evidence):
    raise KeyboardInterrupt
"""
    os.mkdir("report"), write("report/index.html", "earlier")
    outcome = cli("reproduce", write("mine.py", script), "--out", "report", "--json")
    assert outcome.status == 130 and [claim["id"] for claim in outcome.json["claims"]] == ["mine/first"]
    assert "mine/first" in Path("report/interrupted-report/index.html").read_text()
    assert Path("report/index.html").read_text() == "earlier"


def test_a_signal_waits_for_a_file_that_is_being_written_and_the_handlers_come_back():
    written = False
    with pytest.raises(KeyboardInterrupt), Signals() as signals, signals.held():
        signal.raise_signal(signal.SIGTERM)
        written = True
    assert written and signals.exit_status == 143 and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_a_cluster_with_no_worker_is_named_and_a_lost_scheduler_keeps_the_points():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with (
        distributed.LocalCluster(n_workers=0, threads_per_worker=4, **options) as cluster,
        started(f"{SWEEP} --scheduler {cluster.scheduler_address}") as process,
    ):
        try:
            wait_for(lambda: "waiting for a worker" in Path("err").read_text())
            cluster.scale(1)
            stuck_worker()
            status, lines = ending(process, lambda: cluster.sync(cluster.scheduler.close))
        finally:
            write("go", "")
            cluster.scheduler_comm = None  # or closing would ask the lost scheduler for half a minute
    assert (status, values(), journal_entries()) == (1, ["1", "2"], 2)
    assert len(lines) == 2 and "no longer answers; 2 of 4 points are solved" in lines[1]
