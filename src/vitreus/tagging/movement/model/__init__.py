"""The state-space tag-return model.

`equations` has the model itself. `modes` searches for its modes, `posterior` samples it, and `goodness_of_fit` has
its deviance and predictive checks.
"""
