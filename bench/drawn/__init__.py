"""Problems that people draw, with true values that owe nothing to rflow's solvers.

With `bench` on PYTHONPATH, `python -m drawn` judges rflow's errors and estimates on them, and
`python -m drawn.make_truth` writes truth.json anew, which needs NGSolve.
"""
