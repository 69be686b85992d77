"""Huang and Tao."""

AUTHORS = "Huang and Tao"
TITLE = "Understanding Zadimoghaddam's Edge-weighted Online Matching Algorithm: Unweighted Case"

PROGRAMS = {"ocs": "ocs", "ocs-infinite": "ocs_infinite"}
ALGORITHMS: dict[str, str] = {}
INSTANCES: dict[str, str] = {}
