"""What the claims rest on: the dual rule round by round, and the exact behaviour of the OCS."""
