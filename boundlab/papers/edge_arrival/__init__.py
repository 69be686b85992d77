"""Buchbinder, Segev and Tkach."""

AUTHORS = "Buchbinder, Segev and Tkach"
TITLE = "Online Algorithms for Maximum Cardinality Matching with Edge Arrivals"

PROGRAMS = {
    "min-index-paths": "min_index_paths",
    "min-index-forest": "min_index_forest",
    "min-index-degree": "min_index_degree",
    "min-index-design": "min_index_design",
    "fibonacci": "fibonacci",
}
ALGORITHMS: dict[str, str] = {}
INSTANCES: dict[str, str] = {}
