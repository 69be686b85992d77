"""Online matching: instances, algorithms, checked runs and the search for bad instances."""
