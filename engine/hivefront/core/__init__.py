"""The parts that every algorithm is made of.

Read them in this order:

    points.py   evaluated points, and dominance between them
    hive.py     the state of a run
    cycle.py    how an algorithm lists its phases
    moves.py    how a bee makes a candidate, and keeps or drops it
    archive.py  the best points found so far
    driver.py   the loop that runs the phases

A function marked with `@kernel` may be compiled. `compiler/kernels.py` says what it may use.
"""
