"""Design a table by solving a game between an algorithm and the arrivals, on a grid."""
