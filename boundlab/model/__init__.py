"""LPs at two levels: `lp.LP` is concrete, and `family.Family` is symbolic and needs SymPy."""
