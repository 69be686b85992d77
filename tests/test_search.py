import itertools
import random
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import cli, write

import boundlab
from boundlab import InputError, adversary, adversary_for_class, check_certificate
from boundlab.adversaries.searching import campaign
from boundlab.adversaries.searching.endings import ending_at, worst_ending
from boundlab.adversaries.searching.histories import History, numbered
from boundlab.adversaries.searching.pool import Pool
from boundlab.adversaries.searching.proposals import Proposer
from boundlab.limits import Deadline
from boundlab.online.classes import GRAPHS, GraphClass, Guard
from boundlab.online.sequences import Space
from boundlab.papers.free_disposal.instances import two_sided_path

PATH = "b c\na b\nc d\n"
TREES = ("--graphs", "growing-tree", "--max-degree", 3, "--edges", 30)
PATHS = [two_sided_path(rounds) for rounds in range(1, 7)]


def pool_after(rounds, kind, edges):
    """Rounds are counted, not timed, so a slow machine finds the same."""
    pool = Pool(Space(kind, edges), generator := random.Random(0))
    pool.add_sequences([((0, 1),)])
    for _ in range(rounds):
        assert pool.solve(50, Deadline())
        pool.prune(100, 2)
        Proposer(pool, generator).propose(40, 100)
    assert pool.solve(50, Deadline())
    return pool


@pytest.mark.parametrize("graphs", GRAPHS)
def test_histories_are_those_of_the_class_each_once(graphs):
    space, level = Space(GraphClass("edge", graphs, 3), 5), [History()]
    for _ in range(5):
        level = [
            History(history, (u, v))
            for history in level
            for count in [len(history.degrees)]
            for u, v in [*itertools.combinations(range(count + 1), 2), (count, count + 1)]
            if history.allows(u, v, space) and not any(map(history.is_upper_twin, (u, v)))
        ]
    listed = [numbered(move[0] for move in moves) for moves in space.walk() if len(moves) == 5]
    assert sorted(history.edges for history in level) == sorted(listed)


@pytest.mark.parametrize(
    ("arrivals", "graphs"), [("edge", "any"), ("edge", "forest"), ("free-disposal", "forest")]
)
def test_the_worst_ending_is_the_worst_of_all_sets_of_leaves(arrivals, graphs):
    space, generator, beaten = Space(GraphClass(arrivals, graphs, 3), 30), random.Random(1), 0
    for seed in range(25):
        history = History()
        for edge in numbered(boundlab.random_instance(graphs, 6, seed, max_degree=3).edges):
            history = History(history, edge)
        history.fractions = [generator.uniform(0.1, 0.5) for _ in history.edges]
        roomy = [v for v, degree in enumerate(history.degrees) if degree < 3]
        sets = (
            list(leaves) for size in range(len(roomy) + 1) for leaves in itertools.combinations(roomy, size)
        )
        worst = max(ending_at(history, leaves, space).shortfall(history.fractions, 0.7) for leaves in sets)
        found = worst_ending(history, 0.7, space, generator)
        assert (found.shortfall(history.fractions, 0.7) if found else 0) == pytest.approx(max(worst, 0))
        beaten += worst > 0
    assert beaten > 10


@pytest.mark.parametrize("arrivals", ["edge", "free-disposal"])
@pytest.mark.parametrize("graphs", GRAPHS)
def test_what_is_found_lies_in_the_class_and_is_as_hard_as_the_doubles_say(arrivals, graphs):
    pool = pool_after(5, kind := GraphClass(arrivals, graphs, 3), 11)
    for edges in (sequences := pool.needed_sequences()):
        guard = Guard(kind)
        assert len([guard.admit(step) for step in boundlab.Instance(edges).steps(arrivals)]) <= 11
    assert adversary(sequences, arrivals).value - 1e-8 <= pool.ratio < (0.63 if arrivals == "edge" else 0.76)


def test_a_few_rounds_beat_every_tree_of_degree_three():
    assert adversary(pool_after(15, GraphClass("edge", "any", 4), 30).needed_sequences()).value < 0.59


def test_a_start_that_the_dual_never_uses_leaves_a_pool_to_extend():
    pool = Pool(Space(GraphClass("edge", "forest", 1), 120), generator := random.Random(0))
    pool.add_sequences([tuple((2 * k, 2 * k + 1) for k in range(120))])
    for _ in range(2):
        assert pool.solve(1, Deadline()) and pool.ratio > 0.999
        pool.round += 1
        pool.prune(0, 0)
        Proposer(pool, generator).propose(1, 1)


def test_the_contest_tries_narrower_classes_and_goes_on_from_its_winner(monkeypatch):
    stretches, winner = [], ((0, 1), (0, 2), (1, 3))

    def descend(stretch):
        stretches.append(stretch)
        wins = stretch.space.kind == GraphClass("edge", "growing-tree", 4)
        return campaign.Found(0.7, [winner]) if wins else campaign.Found(0.9, stretch.start)

    monkeypatch.setattr(campaign, "descend", descend)
    monkeypatch.setattr(campaign, "time", SimpleNamespace(monotonic=lambda: len(stretches)))
    assert adversary_for_class("forest", 9, max_degree=5, search=40, jobs=1).value == Fraction(2, 3)
    kinds = {(stretch.space.kind.graphs, stretch.space.kind.max_degree) for stretch in stretches}
    assert kinds == set(itertools.product(("forest", "growing-tree"), (4, 5)))
    assert stretches[-1].space.kind == GraphClass("edge", "forest", 5) and winner in stretches[-1].start


def test_a_long_search_that_is_interrupted_early_has_something_to_keep(monkeypatch):
    def descend(stretch):
        if stretch.seconds > 2:
            raise KeyboardInterrupt
        return campaign.Found(2 / 3, [((0, 1), (0, 2), (1, 3))])

    monkeypatch.setattr(campaign, "descend", descend)
    bound = adversary_for_class("forest", 20, search=999, jobs=1)
    assert bound.interrupted and bound.value == Fraction(2, 3)


def test_a_search_is_never_worse_than_its_start(monkeypatch):
    start = adversary(PATHS)
    start.save("start.json.gz")
    starts = ("--start", "start.json.gz", "--start", write("path.txt", PATH))
    found = cli("adversary", *TREES, "--search", 0.01, "--jobs", 1, *starts, "--json").json
    assert Fraction(found["value"]) <= start.value < Fraction(61, 100)
    monkeypatch.setattr(campaign, "descend", lambda stretch: campaign.Found(0.1, [((0, 1),)]))
    assert adversary_for_class("forest", 30, search=0.01, jobs=1, start=start).value == start.value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a b\nc d\n", "line 2: edge (c, d) does not add one leaf"),
        ("a b\na c\na d\na e\n", "line 4: edge (a, e) gives a a degree above 3"),
        ("a b 2\n", "weights must be 1"),
        ("".join(f"v{k} v{k + 1}\n" for k in range(31)), "31 edges"),
        ('{"format": "boundlab-certificate"}', "not an adversary's certificate"),
        ('{"adversary": {"arrivals": "edge", "sequences": [{"steps": [{"edges": [7]}]}]}}', "[u, v, weight]"),
        ('{"adversary": {"arr', "cut off"),
    ],
)
def test_a_bad_start_is_refused(text, cause):
    outcome = cli("adversary", *TREES, "--search", 100, "--start", write("start.txt", text))
    assert outcome.status == 2 and "error: start.txt" in outcome.err and cause in outcome.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--start", "path.txt"), "add --search"),
        (("--search", 100, "--jobs", 0), "at least 1"),
        (("--search", 100, "--plot", "a.bmp"), "a.bmp"),
        (("--search", 100, "--cert", "path.txt/c.json"), "cannot be written"),
    ],
)
def test_bad_options_are_refused_before_the_search(options, cause):
    write("path.txt", PATH)
    outcome = cli("adversary", *TREES, *options)
    assert outcome.status == 2 and cause in outcome.err


@pytest.fixture
def interrupted_after_one_stretch(monkeypatch):
    results = [campaign.Found(2 / 3, [((0, 1), (0, 2), (1, 3))])]

    def descend(stretch):
        if not results:
            raise KeyboardInterrupt
        return results.pop()

    monkeypatch.setattr(campaign, "descend", descend)
    return lambda: cli("adversary", *TREES, "--search", 100, "--jobs", 1, "--cert", "c.json", "--json")


def test_an_interrupt_leaves_the_best_certificate_so_far(interrupted_after_one_stretch):
    adversary([[(0, 1)]]).save("c.json")
    outcome = interrupted_after_one_stretch()
    assert outcome.status == 130 and outcome.json["interrupted"]
    assert "above 2/3" in boundlab.check_file("c.json").statement


def test_an_interrupt_keeps_a_better_earlier_certificate(interrupted_after_one_stretch):
    adversary(PATHS).save("c.json")
    earlier = Path("c.json").read_bytes()
    assert "is kept" in interrupted_after_one_stretch().err and Path("c.json").read_bytes() == earlier
    assert "above 2/3" in boundlab.check_file("interrupted-c.json").statement


def test_a_search_runs_on_several_processes():
    bound = adversary_for_class("forest", 10, search=0.05, jobs=2)
    assert bound.value <= Fraction(2, 3) and check_certificate(bound.certificate())


def test_a_search_runs_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        found = cli("adversary", *TREES, "--search", 0.05, "--scheduler", cluster.scheduler_address, "--json")
        assert Fraction(found.json["value"]) <= Fraction(2, 3)
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) >= 2


def test_shrinking_drops_idle_sequences_tails_and_leaves():
    files = write("a.txt", "b c\nx y\na b\nc d\nd e\n"), write("b.txt", "p q\nr s\n")
    outcome = cli("adversary", *files, "--shrink")
    assert "shrunk to 1 sequence of up to 3 edges\nbound 2/3" in outcome.out


@pytest.mark.parametrize("ordinal", [False, True])
@pytest.mark.parametrize("arrivals", ["edge", "free-disposal", "vertex"])
def test_a_certificate_shrinks_in_its_own_model(arrivals, ordinal):
    given = [boundlab.random_instance("any", 5, seed, arrivals=arrivals, max_weight=3) for seed in range(12)]
    given.append([("a", "b", 2), ("a", "c", 2), ("d", "b", 3), ("e", "c", 3), ("f", "g", 1)])
    given.append([("a", "b", 2), ("a", "c", 2), ("d", "c", 3)])
    given.append([("a", "b", 2), ("a", "c", 2), ("d", "b", 3)])
    (whole := adversary(given, arrivals, ordinal=ordinal)).save("c.json")
    small = adversary("c.json", shrink=True)
    assert (small.arrivals, small.ordinal) == (arrivals, ordinal) and small.value <= whole.value < 1
    assert len(small.sequences) < len(given)


def test_a_loss_that_doubles_cannot_see_is_not_accepted():
    given = [[("a", "b", 1), ("b", "c", 1 + Fraction(1, 10**30))]]
    assert adversary(given, shrink=True).value == adversary(given).value < 1


def test_certificates_of_different_models_need_a_choice():
    bounds = [adversary(PATHS[:2], arrivals) for arrivals in ("edge", "free-disposal")]
    bounds[0].save("edge.json")
    with pytest.raises(InputError, match="edge.json is for edge"):
        adversary(["edge.json", bounds[1]])


def test_the_drawing_shows_each_sequence_with_its_probability():
    figure = boundlab.plot(adversary([[("b", "c"), ("a", "b"), ("c", "d")]]))
    tree, *graphs = figure.axes
    assert {(text.get_text(), text.xy) for text in tree.texts} == {("A 50.0%", (1, 0)), ("B 50.0%", (3, 0))}
    assert [[text.get_text() for text in graph.texts] for graph in graphs] == [["1"], ["1", "2", "3"]]
    assert cli("adversary", write("path.txt", PATH), "--plot", "a.svg").status == 0
    assert "<svg" in Path("a.svg").read_text()
