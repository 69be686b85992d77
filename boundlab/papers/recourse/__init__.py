"""Angelopoulos, Dürr and Jin."""

AUTHORS = "Angelopoulos, Dürr and Jin"
TITLE = "Online Maximum Matching with Recourse"

PROGRAMS = {"l-greedy": "l_greedy", "departure": "departure"}
ALGORITHMS: dict[str, str] = {}
INSTANCES: dict[str, str] = {}
