"""Forager, Hivefront's own algorithm. docs/forager.md gives the reason for each part.

    algorithm.py         the cycle, and the declaration
    parameters.py        the parameters, with defaults that follow the budget
    move_rules.py        how each kind of move is explained
    memory.py            Forager's own state
    employed.py          the employed phase, which uses line_search.py and swarm.py
    onlookers.py         the onlooker phase, which uses archive_moves.py and screening.py
    scouts.py            the initial and the scout phase, which use archive_moves.py
    upkeep.py            the archive's upkeep, which uses grid_fitting.py and subset_selection.py
    wide_variables.py    moves for variables whose bounds span decades
    first_edition.py     the archive with which older workspaces are replayed
    surrogate.py         the cheap model of the problem, for screening.py

The numbers in these files come from tuning on benchmark problems, and not from a paper.
"""

from hivefront.algorithms.forager.algorithm import FORAGER

__all__ = ["FORAGER"]
