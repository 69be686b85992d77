"""What the claims rest on: the cases on forests, the rows of sequences, and exact formulas."""
