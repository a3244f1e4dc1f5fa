"""Turns kernels into machine code with numba. It knows nothing about bees.

To write an algorithm, you need only `kernels.py` and `records.py`. The rest works by itself:

    compiled.py       compiles a kernel when it is first needed
    cache.py          names the folder in which the machine code is kept
    numba_calls.py    calls numba
    address_table.py  describes a run's state to machine code
    state_type.py     teaches numba to read that description
    link_only.py      makes compiling quicker
"""
