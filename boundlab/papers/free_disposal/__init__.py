"""Jiang and Zhang."""

AUTHORS = "Jiang and Zhang"
TITLE = "Edge Arrival Online Matching: The Power of Free Disposal on Acyclic Graphs"

PROGRAMS = {"growing-trees": "growing_trees"}
ALGORITHMS: dict[str, str] = {}
INSTANCES: dict[str, str] = {}
