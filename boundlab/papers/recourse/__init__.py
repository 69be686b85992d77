"""Angelopoulos, Dürr and Jin."""

AUTHORS = "Angelopoulos, Dürr and Jin"
TITLE = "Online Maximum Matching with Recourse"

PROGRAMS = {"l-greedy": "l_greedy", "departure": "departure"}
ALGORITHMS = {"recourse-greedy": "RecourseGreedy", "l-greedy": "LGreedy", "amp": "AMP"}
INSTANCES = {
    "recourse-path": "two_way_path",
    "recourse-greedy-trap": "greedy_trap",
    "l-greedy-blocked": "l_greedy_blocked",
    "l-greedy-counterexample": "l_greedy_counterexample",
    "string-game": "string_game",
}
