import re
from dataclasses import replace
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path

import pytest
from support import SHARED, cli, needs_shared, slow, write

import boundlab
from boundlab import Evidence, Family, InputError, claim, decide, proofs
from boundlab.api import claims_named
from boundlab.claims.schedule import batches
from boundlab.errors import SolverError
from boundlab.report import mathml, overview

NAMES = ["<b>", "a_b%", "[red]", "=1+1"]
PAPER = f"""
import boundlab
from boundlab import Family, claim
from boundlab.online.algorithm import Greedy

@claim("mine/../<b>", published="[red]", source="<b>")
def bound(evidence):
    '''My <b>bound.'''
    lp = Family("<b>")
    lp.maximize(sum(lp.variable(name, upper=1) for name in {NAMES}))
    evidence.holds(evidence.optimum(lp) == 4, "<b> [red]")
    evidence.run(Greedy(), boundlab.Instance([{NAMES[:2]}, {NAMES[2:]}, ("$a^$", "b")], "../<b>"), draw=True)
    evidence.plot("$<b>^$", "a_b%", [(1, 2), (2, 3)], limit=4)
    evidence.table("<b>", {NAMES}, [{NAMES}])
    evidence.computed("=1+1\\x1b[31m")
    evidence.scope("<b>")
"""


def verdict(gather, **options):
    return decide(claim("t/t", published="1", **options)(gather))


@pytest.mark.parametrize(
    "statement, step, complete, expected",
    [
        (True, True, True, "proved"),
        (True, True, False, "checked"),
        (True, False, True, "gap"),
        (False, True, True, "refuted"),
        (False, False, False, "refuted"),
    ],
)
def test_the_verdict_follows_from_the_findings_and_not_from_the_record(statement, step, complete, expected):
    def gather(evidence):
        evidence.holds(statement, "statement")
        evidence.step(step, "step")
        evidence.scope("all", complete=complete)

    decision = verdict(gather, expected="gap")
    assert (decision.verdict, decision.as_expected) == (expected, expected == "gap")


@pytest.mark.parametrize(
    "gather",
    [
        lambda e: e.scope("everything", complete=True),
        lambda e: e.holds(True, "no scope"),
        lambda e: (e.holds(Fraction(5, 9), "not a comparison"), e.scope("all")),
    ],
)
def test_a_claim_without_real_evidence_gets_no_verdict(gather):
    with pytest.raises(InputError, match="claim 't/t'"):
        verdict(gather)


def test_a_decimal_is_compared_at_the_digits_printed():
    value = Fraction(217186319, 429981696)
    assert all(Evidence.rounds_to(value, text) for text in ("0.505", "0.5051", "0.50510596", "5.05e-1"))
    assert not any(Evidence.rounds_to(value, text) for text in ("0.5050", "0.50510597", "1/2", "1"))
    with pytest.raises(InputError, match="too wide"):
        Evidence.rounds_to((Fraction("0.504"), value), "0.505")


@needs_shared
def test_every_listed_claim_exists():
    table = (SHARED / "claims.md").read_text().partition("## Claims")[2]
    listed = set()
    for paper, rest in re.findall(r"(?m)^\| `([a-z-]+)(/[^|]*)\|", table):
        listed |= {paper + name for name in re.findall(r"/[a-z-]+", rest)}
    assert len(listed) > 35 and listed <= {entry["id"] for entry in cli("list", "--json").json["claims"]}


def test_a_verdict_that_is_not_on_record_fails_the_command():
    outcome = cli("reproduce", write("mine.py", PAPER.replace("== 4", "== 5")), "--json")
    assert (outcome.status, outcome.json["claims"][0]["verdict"]) == (1, "refuted")
    assert cli("reproduce", "recourse/l-greedy").status == 0


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def test_names_stay_text_in_the_terminal_and_the_report(tmp_path):
    outcome = cli("reproduce", write("mine.py", PAPER), "--out", "deep/out")
    assert outcome.status == 0 and all(name in outcome.out for name in NAMES) and "\x1b" not in outcome.out
    page = Page("deep/out/index.html")
    assert "b" not in page.tags and "math" in page.tags and all(page.text.count(name) > 2 for name in NAMES)
    assert [path.name for path in (tmp_path / "deep").iterdir()] == ["out"]


def test_the_report_needs_no_network_and_its_certificates_check(each_decision_once):
    boundlab.reproduce(
        "edge-arrival/forest-upper",
        "edge-arrival/paths-cover",
        "degree-two/stepwise-gain",
        "ocs/table",
        out="out",
    )
    files = [link for link in Page("out/index.html").links if not link.startswith(("#", "data:"))]
    assert files and all(Path("out", link).is_file() for link in files)
    assert all(boundlab.check_file(Path("out", link)) for link in files if link.endswith((".json", ".jsonl")))


def test_workers_decide_as_this_process_does(decided):
    claims = claims_named(["ocs/table", "edge-arrival/paths-upper", "degree-two/stepwise-gain"])
    for theirs, ours in zip(boundlab.reproduce(*claims, jobs=2), map(decided, claims), strict=True):
        assert repr(theirs) == repr(ours) and theirs.evidence.findings == ours.evidence.findings


@pytest.mark.parametrize("decisions", ["shared", slow("fresh")])
def test_the_first_screen_has_a_line_for_each_claim_and_ends_with_the_headline_bounds(decisions, request):
    if decisions == "shared":
        request.getfixturevalue("each_decision_once")
    outcome, claims = cli("reproduce"), claims_named(())
    lines = outcome.out.splitlines()
    assert outcome.status == 0 and len(lines) <= 90 and max(map(len, lines)) <= 110
    assert "scope:" not in outcome.out
    columns = set()
    for each in claims:
        (line,) = [line for line in lines if line.split()[:2] == [each.expected, each.id]]
        assert each.summary and line.endswith(words := each.summary.replace("`", ""))
        columns.add(len(line) - len(words))
    assert len(columns) == 1
    assert [re.split(r"  +", line)[1:] for line in lines[-6:]] == [
        ["published", "exact", "float", "verdict"],
        ["5/9", "5/9", "0.555556 at k = 3", "proved"],
        ["2^(d-1)/(2^d - 1)", "2^(d-1)/(2^d - 1)", "0.571429 at d = 3", "proved"],
        ["2/(3 + 1/phi^2), about 0.5914", "sqrt(5)/19 + 9/19", "0.591372 at m = 30", "proved"],
        ["2/3", "2/3", "0.666889 at n = 1000", "checked"],
        ["0.505", "49/97", "0.505155 at kmax = 24", "proved"],
    ]


def test_a_headline_is_computed_and_never_copied():
    (real,) = claims_named(["edge-arrival/forest-lower"])
    row = overview.headline_row(decide(replace(real, published="4/7")))
    assert row[1:] == ("4/7", "5/9", "0.555556 at k = 3", "refuted")
    unreached = verdict(lambda evidence: evidence.step(False, "no proof"), headline="Mine")
    assert overview.headline_row(unreached) == ("Mine", "1", "none", "none", "gap")


def test_a_failure_of_the_float_solver_costs_no_verdict(monkeypatch):
    def failing(lp, solver):
        raise SolverError("highs stopped")

    monkeypatch.setattr("boundlab.claims.evidence.solve_in_floats", failing)
    (document,) = cli("reproduce", "edge-arrival/forest-lower", "--json").json["headlines"]
    assert (document["exact"], document["float"], document["verdict"]) == ("5/9", "none", "proved")


SEVERAL = """
from boundlab import claim

def gather(evidence):
    evidence.holds(evidence.published == "1", "it is 1")
    evidence.computed(1)
    evidence.scope("my scope")

bare = claim("mine/bare", published="1")(gather)
gather.__doc__ = "A statement that goes " + "on and " * 30 + "on."
long = claim("mine/long", published="1")(gather)
wrong = claim("mine/wrong", published="2", summary="it is `1 + 1`")(gather)
"""


def test_a_users_claims_get_a_line_each_and_a_surprise_says_why():
    outcome = cli("reproduce", write("mine.py", SEVERAL))
    title, bare, long, wrong, finding, surprise, *rest = outcome.out.splitlines()
    assert (outcome.status, title) == (1, "Your claims") and "Headline" not in outcome.out
    assert bare == "checked  mine/bare   published 1; computed 1"
    assert long.startswith("checked  mine/long   A statement") and long.endswith("...") and len(long) <= 110
    assert wrong == "refuted  mine/wrong  it is 1 + 1"
    assert finding.strip() == "does not hold: it is 1" and "UNEXPECTED" in surprise
    assert cli("reproduce", "mine.py", "--verbose").out.count("scope: my scope") == 3


def test_claims_that_prove_start_first_and_share_their_proof(monkeypatch, each_proof_once):
    order = [[each.id for each in batch] for batch in batches(claims_named(["ocs/table", "edge-arrival"]))]
    assert order[:4] == [
        ["edge-arrival/forest-upper"],
        ["edge-arrival/degree-program"],
        ["edge-arrival/fibonacci", "edge-arrival/golden-limit", "edge-arrival/general-upper"],
        ["ocs/table"],
    ]
    calls, prove = [], proofs.prove_family
    monkeypatch.setattr(proofs, "prove_family", lambda *a, **k: calls.append(1) or prove(*a, **k))
    decisions = boundlab.reproduce(*order[2], out="out")
    assert len(calls) == 1 and all(decision.as_expected for decision in decisions)
    assert Path("out/edge-arrival-golden-limit/fibonacci-proof.tex").is_file()


def test_a_proof_is_not_shared_with_a_family_that_only_has_the_same_name():
    def gather(evidence):
        lp = Family("mine")
        lp.maximize(x := lp.variable("x"))
        lp.require("first", x <= 2)
        before = evidence.prove(lp).value
        lp.require("second", x <= 1)
        evidence.computed((before, evidence.prove(lp).value, evidence.prove(lp, "2").proved))

    assert verdict(gather).computed == "(2, 1, False)"


def test_the_reports_summary_states_each_claim_and_links_its_proof_files(each_decision_once):
    def gather(evidence):
        for name in ("a-proof.json", "a-proof.tex", "a-proof.json", "a.json", "b-d=2-table.json"):
            evidence.attach(name, "")
        evidence.scope("all", complete=evidence.holds(True, "it holds"))

    mine = claim("mine/a", published="1", summary="<b> is `1/n`")(gather)
    boundlab.reproduce("degree-two/level-bound", "edge-arrival/forest-lower", mine, out="out")
    top = Path("out/index.html").read_text().partition("<h1>Evidence")[0]
    assert top.index("Headline bounds") < top.index("0.555556") < top.index("<h1>Verdicts")
    assert "&lt;b&gt; is <math><mfrac><mn>1</mn><mi>n</mi></mfrac></math>" in top
    assert "is unmatched with chance at most <math><msup>" in top
    links = [link for link in Page(write("top.html", top)).links if not link.startswith(("#", "data:"))]
    assert sorted(links) == [
        "mine-a/a-proof-2.json",
        "mine-a/a-proof.json",
        "mine-a/a-proof.tex",
        "mine-a/b-d=2-table.json",
    ]
    assert ">table of b-d=2</a>" in top
    assert all(Path("out", link).is_file() for link in links)


@pytest.mark.parametrize(
    "text, shown",
    [
        ("a - (b - c)", "a−(b−c)"),
        ("(a + 1)*(b - 1)", "(a+1)(b−1)"),
        ("2*3*phi", "2·3φ"),
        ("(-1/2)^n", "(−12)n"),
        ("-(a + b)", "−(a+b)"),
        ("floor(n) + 0.50", "⌊n⌋+0.50"),
    ],
)
def test_a_formula_is_typeset_as_written(text, shown):
    markup = mathml.typeset(text)
    assert markup.startswith("<math>") and markup.striptags() == shown


@pytest.mark.parametrize("text", ["infeasible", "40 entries", "<b>", "True", "", "1 +", "(" * 290, "f(1, 2)"])
def test_anything_else_stays_text(text):
    markup = mathml.typeset(text)
    assert "<" not in markup and markup.unescape() == text


def test_every_formula_in_a_papers_summary_is_typeset():
    formulas = [text for each in claims_named(()) for text in re.findall(r"`([^`]+)`", each.summary)]
    assert formulas and all(mathml.typeset(text).startswith("<math>") for text in formulas)


def test_a_run_is_plotted():
    edges = write("g.txt", "<b> a_b%\na_b% [red]\n[red] =1+1\n=1+1 $^$\n")
    assert cli("run", "growing-tree", edges, "--plot", "run.png").status == 0
    assert Path("run.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "command, suggestion",
    [
        ("solve fibonaci", "fibonacci"),
        ("solve ocs -p kmx=3", "kmax"),
        ("solve ocs --solver hihgs", "highs"),
        ("run gredy random", "greedy"),
        ("run forest caterpilar", "caterpillar"),
        ("run forest random -p repiar=false", "repair"),
        ("reproduce ocs/ration", "ocs/ratio"),
        ("reproduce recorse", "recourse"),
        ("adversary --graphs forrest --edges 3", "forest"),
        ("sweep ocs -p Kmax=1..3", "kmax"),
    ],
)
def test_a_mistyped_name_gets_a_suggestion(command, suggestion):
    outcome = cli(*command.split())
    assert outcome.status == 2 and f"did you mean '{suggestion}'" in outcome.err


def test_a_refutation_whose_own_support_fails_is_not_on_record():
    def gather(evidence):
        evidence.holds(False, "the bound")
        evidence.supports(False, "the witness is legal")

    assert not any(verdict(gather, expected=expected).as_expected for expected in ("refuted", "gap"))
