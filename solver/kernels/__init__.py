"""Compiled hot loops. They propose routes; `solver.model` checks and prices what is kept."""
