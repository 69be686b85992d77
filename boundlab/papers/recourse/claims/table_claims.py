"""Section 2.5: Table 1, and the comparison of L-Greedy with AMP."""

from fractions import Fraction

from boundlab import Evidence, claim

from ..algorithms import LGreedy
from ..algorithms.parameters import usual_length
from ..instances import l_greedy_counterexample
from ..lemmas.enclosures import Enclosure, amp_bound, decimal
from .greedy_claims import weight_bound
from .runs import has_forced_optimum, legal_run

COLUMNS = ("arrival lower bound", "departure lower bound", "L-Greedy", "AMP")


class PrintedTable(dict[int, tuple[str, ...]]):
    """The printed entries for each k."""

    def __str__(self) -> str:
        return f"{sum(map(len, self.values()))} entries"


TABLE_1 = PrintedTable(
    {
        4: ("1.333333", "1.428571", "1.5", "2.598076"),
        6: ("1.2", "1.263158", "1.466667", "1.869186"),
        8: ("1.142857", "1.179487", "1.428571", "1.613602"),
        10: ("1.111111", "1.134328", "1.333333", "1.480583"),
        12: ("1.090909", "1.106796", "1.318182", "1.398080"),
        14: ("1.076923", "1.088435", "1.307692", "1.341500"),
        16: ("1.066666", "1.075377", "1.300000", "1.300080"),
        18: ("1.058823", "1.065637", "1.247059", "1.268330"),
        20: ("1.052631", "1.058104", "1.242105", "1.243150"),
        22: ("1.047619", "1.052109", "1.238095", "1.222640"),
    }
)


def _theorem_2(k: int) -> Fraction:
    L = usual_length(k)
    return Fraction(k * (L + 2) - 2, (L + 1) * (k - 1)) if k > 4 else Fraction(3, 2)


def _exceeds_theorem_2(k: int) -> bool:
    value, optimum = legal_run(LGreedy(k), l_greedy_counterexample(k))
    return Fraction(optimum, value) > _theorem_2(k)


def _formulas(k: int) -> list[Enclosure]:
    rational = Fraction(k, k - 1), Fraction(k * k - 3 * k + 6, k * k - 4 * k + 7), _theorem_2(k)
    return [*((value, value) for value in rational), amp_bound(k)]


@claim(
    "recourse/table",
    source="five decimals of Table 1, not its caption",
    published=TABLE_1,
    expected="proved",
    summary="Table 1's entries, bounds or not, fit their formulas to 5 places",
)
def table(evidence: Evidence) -> None:
    """Each entry of Table 1 is within half a unit of the fifth decimal of its formula, from Theorem 3, 5 or 2
    or Proposition 2. This says nothing of the sixth decimal printed, nor that the entries are bounds, as the
    caption has it."""
    agreeing, sixth, rows = 0, [], []
    for k, printed in evidence.published.items():
        values, wrong = _formulas(k), []
        for column, value, text in zip(COLUMNS, values, printed, strict=True):
            if any(abs(end - Fraction(text)) > Fraction(1, 200_000) for end in value):
                wrong.append(f"{column} is {decimal(value)}")
            elif not evidence.rounds_to(value, text):
                sixth.append(f"{column} at k = {k} is {decimal(value, 7)}, printed {text}")
        agreeing += len(printed) - len(wrong)
        evidence.holds(not wrong, "; ".join([f"row k = {k} agrees to five decimals", *wrong]))
        lower, departure, printed_bound, amp = map(decimal, values)
        best = max(range(1, usual_length(k) + 2), key=lambda L: weight_bound(k, L))
        corrected = decimal(1 / weight_bound(k, usual_length(k)))
        tuned = f"{decimal(1 / weight_bound(k, best))} (L = {best})"
        rows.append((k, lower, departure, printed_bound, corrected, tuned, amp))
    header = ("k", *COLUMNS[:2], "L-Greedy, Theorem 2", "L-Greedy, corrected", "corrected, best L", "AMP")
    evidence.table("Table 1 with the corrected L-Greedy column, as OPT/ALG", header, rows)
    if sixth:
        evidence.note(
            f"The sixth decimal is not the rounded one in {len(sixth)} entries: {'; '.join(sixth)}."
        )
    exceeded = [k for k in evidence.published if _exceeds_theorem_2(k)]
    if exceeded:
        evidence.note(
            f"The L-Greedy entries for k = {', '.join(map(str, exceeded))} are not upper bounds: a run "
            "exceeds each of them. See recourse/l-greedy."
        )
    evidence.computed(
        f"{agreeing} entries agree to five decimals and {agreeing - len(sixth)} to all six; "
        f"{len(exceeded)} are refuted as bounds"
    )
    evidence.scope(
        "Every entry is within half a unit of the fifth decimal of its formula, AMP's by rational "
        "enclosures. Whether the formulas are bounds is for the other claims.",
        complete=True,
    )


@claim(
    "recourse/l-greedy-beats-amp",
    source="Section 2.5",
    published="20",
    expected="refuted",
    summary="with Theorem 2's `L`, L-Greedy beats AMP's bound up to `k` = 20",
)
def l_greedy_beats_amp(evidence: Evidence) -> None:
    """For even k from 4 to the published one, L-Greedy with Theorem 2's L has a better ratio than the bound
    shown for AMP."""
    budgets = range(4, int(evidence.published) + 1, 2)
    better, worse = [], []
    for k in budgets:
        value, optimum = legal_run(LGreedy(k), l_greedy_counterexample(k))
        if 1 / weight_bound(k, usual_length(k)) < amp_bound(k)[0]:
            better.append(k)
        if Fraction(optimum, value) > amp_bound(k)[1]:
            worse.append(k)
            legal_run(LGreedy(k), l_greedy_counterexample(k), evidence)
            evidence.supports(
                has_forced_optimum(l_greedy_counterexample(k)), f"k = {k}: the optimum is forced"
            )
            evidence.note(f"Replay: boundlab run l-greedy l-greedy-counterexample -p k={k}")
        evidence.holds(
            k not in worse, f"k = {k}: OPT/ALG = {optimum}/{value} is within AMP's {decimal(amp_bound(k))}"
        )
    evidence.step(better == list(budgets), "the corrected bound of L-Greedy is below AMP's for all these k")
    if worse:
        # A mistyped range would be refuted as well.
        last = budgets[-1]
        evidence.supports(
            all(_theorem_2(k) < amp_bound(k)[0] for k in budgets)
            and _theorem_2(last + 2) > amp_bound(last + 2)[1],
            f"the comparison is Theorem 2's: its bound is below AMP's up to k = {last}, and not at the next",
        )
        evidence.note(
            "This follows from the refutation of Theorem 2 and is no separate error. It holds for that "
            "theorem's L only, and says nothing of L-Greedy with another L."
        )
    evidence.computed(f"better for k in {better}, worse for k in {worse}")
    evidence.scope(
        "Better: the corrected bound is below AMP's. Worse: a run with L = floor(sqrt(k - 1)) exceeds AMP's "
        "bound. Other budgets, and other values of L, are left open."
    )
