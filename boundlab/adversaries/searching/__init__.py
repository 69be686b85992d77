"""Look for hard sequences in doubles. Nothing here decides a bound: what it finds is solved exactly."""
