"""The state-space tag-return model.

`equations` has the model itself, and `programme` puts the shared observation model on it. `modes` searches for its
modes, `posterior` samples it, `draws` names what it gives,
`goodness_of_fit` has its deviance and predictive checks, and `averaging` mixes the draws of several.
"""
