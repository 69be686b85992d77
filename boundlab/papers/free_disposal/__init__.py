"""Jiang and Zhang."""

AUTHORS = "Jiang and Zhang"
TITLE = "Edge Arrival Online Matching: The Power of Free Disposal on Acyclic Graphs"

PROGRAMS = {"growing-trees": "growing_trees"}
ALGORITHMS = {"growing-tree": "GrowingTree", "forest": "Forest", "ordinal": "Ordinal"}
INSTANCES = {
    "caterpillar": "caterpillar",
    "caterpillar-flat": "flat_caterpillar",
    "caterpillar-steep": "steep_caterpillar",
    "leaf-merge": "leaf_merge",
}
