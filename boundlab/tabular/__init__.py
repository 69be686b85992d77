"""Algorithms as tables of local states and moves: find one for a class of code, design one, and play one."""
