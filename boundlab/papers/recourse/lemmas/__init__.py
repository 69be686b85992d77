"""What the claims rest on: inequalities for all values, and rational enclosures."""
