"""What the claims ask of many runs at once."""

from collections.abc import Iterable
from fractions import Fraction

import boundlab
from boundlab import Algorithm, Evidence, Instance, Matching, Rejected

from ..algorithms import AMP, LGreedy, RecourseGreedy


def legal_run(algorithm: Algorithm, instance: Instance, keep: Evidence | None = None) -> tuple[int, int]:
    """The sizes of the matching and of the optimum at the end. An illegal run is a gap in any claim."""
    if keep is None:
        result = boundlab.run(algorithm, instance)
    else:
        result = keep.run(algorithm, instance, draw=len(instance) <= 60)
    _require_legal(instance, result.problems)
    return int(result.value), int(result.optimum)


def worst_ratio(algorithm: Algorithm, instances: Iterable[Instance]) -> Fraction:
    """The least ratio after any step of any of the runs."""
    worst = Fraction(1)
    for instance in instances:
        result = boundlab.run(algorithm, instance)
        _require_legal(instance, result.problems)
        worst = min(worst, result.worst_ratio)
    return worst


def _require_legal(instance: Instance, problems: tuple[str, ...]) -> None:
    if problems:
        raise Rejected(f"the run on {instance.name} fails at {problems[0]}")


def random_graphs(evidence: Evidence) -> list[Instance]:
    return [boundlab.random_instance("any", 30, seed) for seed in range(50 if evidence.thorough else 4)]


def players(k: int) -> dict[str, Algorithm]:
    """The three algorithms, and an AMP that follows the optimum closely and so plays longer."""
    eager = AMP(k, Fraction(101, 100))
    return {"Greedy": RecourseGreedy(k), "L-Greedy": LGreedy(k), "AMP": AMP(k), "AMP, r = 1.01": eager}


def marginal_ratios(ends: list[tuple[int, int]]) -> set[Fraction]:
    """For each later run, what the matching gained since the first, over what the optimum gained."""
    return {Fraction(value - ends[0][0], optimum - ends[0][1]) for value, optimum in ends[1:]}


def both_ways(ratio: Fraction) -> str:
    return f"{ratio} (OPT/ALG = {1 / ratio if ratio else 'infinity'})"


def has_forced_optimum(instance: Instance) -> bool:
    """Whether each arrival that enlarges the optimum leaves a unique perfect matching, found leaf by leaf."""
    optimum = Matching()
    for u, v, _ in instance.edges:
        size = len(optimum)
        optimum.add(u, v)
        if len(optimum) > size:
            left = {vertex: set(others) for vertex, others in optimum.neighbours.items()}
            leaves = [vertex for vertex in left if len(left[vertex]) == 1]
            for leaf in leaves:
                for end in (leaf, *left[leaf]) if len(left.get(leaf, ())) == 1 else ():
                    for other in left.pop(end):
                        left[other].remove(end)
                        leaves.append(other)
            if left:
                return False
    return True
