"""Bhangale, Chakraborty and Harsha."""

AUTHORS = "Bhangale, Chakraborty and Harsha"
TITLE = "Optimal Online Bipartite Matching in Degree-2 Graphs"

PROGRAMS = {"half-half": "half_half", "half-half-capped": "half_half_capped", "yao-game": "yao_game"}
ALGORITHMS = {"half-half": "HalfHalf", "water-level": "WaterLevel"}
INSTANCES = {"yao": "yao", "repeated-pair": "repeated_pair", "pair-then-one": "pair_then_one"}
