"""The papers' three algorithms in plain Python, to be read and changed.

Each file follows its paper's figures, and needs only `common.py`. Hivefront itself never runs
them: it runs the fast versions one folder up, and shares no algorithm code with these. With the
same seed both give exactly the same front, which the tests check.

>>> import hivefront as hf
>>> from hivefront.algorithms.plain.rmoabc import PlainRmoabc
>>> front = PlainRmoabc(hf.get_problem("ZDT1"), evaluations=300, seed=1).run()
>>> fast = hf.minimize("ZDT1", "rmoabc", evaluations=300, seed=1)
>>> sorted(solution.f for solution in front) == fast.F.tolist()
True

To stay short, they take only real variables and the default reading of each paper. They have no
batches, no starting designs and no repair of designs, and they stop at an undefined value.
"""
