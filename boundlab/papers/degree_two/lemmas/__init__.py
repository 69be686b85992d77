"""What the claims rest on: eta and its duals, the levels, the game of Theorem 5, and Water-Level's loads."""
