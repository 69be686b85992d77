import re
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path

import pytest
from support import SHARED, cli, needs_shared, write

import boundlab
from boundlab import Evidence, InputError, claim, decide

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


def test_the_report_needs_no_network_and_its_certificates_check():
    boundlab.reproduce("edge-arrival/forest-upper", "degree-two/stepwise-gain", "ocs/table", out="out")
    files = [link for link in Page("out/index.html").links if not link.startswith(("#", "data:"))]
    assert files and all(Path("out", link).is_file() for link in files)
    assert all(boundlab.check_file(Path("out", link)) for link in files if link.endswith((".json", ".jsonl")))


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
