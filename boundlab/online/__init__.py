"""Online matching: algorithms, classes of instances, checked runs and the search for bad instances."""
