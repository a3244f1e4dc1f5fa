"""Problems typed as formulas: parsed, unrolled into arithmetic, and compiled by LLVM.

Nothing here hands a user's text to Python.
"""
