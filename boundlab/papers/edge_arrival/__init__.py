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
ALGORITHMS = {
    "min-index": "MinIndex",
    "min-index-on-paths": "MinIndexOnPaths",
    "bounded-degree": "BoundedDegree",
}
INSTANCES = {
    "min-index-edge": "single_edge",
    "min-index-path": "middle_first",
    "min-index-comb": "comb",
    "min-index-gadgets": "gadgets",
    "min-index-regular": "regular",
    "fibonacci-path": "fibonacci_path",
}
