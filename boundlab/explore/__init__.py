"""Sweeps over parameters, and tables of proposed solutions."""
