"""Bhangale, Chakraborty and Harsha."""

AUTHORS = "Bhangale, Chakraborty and Harsha"
TITLE = "Optimal Online Bipartite Matching in Degree-2 Graphs"

PROGRAMS = {"half-half": "half_half"}
ALGORITHMS: dict[str, str] = {}
INSTANCES: dict[str, str] = {}
