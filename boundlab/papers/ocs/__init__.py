"""Huang and Tao."""

AUTHORS = "Huang and Tao"
TITLE = "Understanding Zadimoghaddam's Edge-weighted Online Matching Algorithm: Unweighted Case"

PROGRAMS = {"ocs": "ocs", "ocs-infinite": "ocs_infinite", "ocs-correlation": "joint_choices"}
ALGORITHMS = {
    "two-choice": "TwoChoice",
    "perfect-correlation": "PerfectCorrelation",
    "ocs": "CorrelatedGreedy",
    "ocs-selection": "Selection",
}
INSTANCES = {
    "two-choice-tight": "shrinking_thirds",
    "perfect-correlation-tight": "nine_vertices",
    "correlation-conflict": "conflict",
    "ocs-star": "star",
}
