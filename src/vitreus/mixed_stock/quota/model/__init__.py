"""The mathematics of quotas.

`equations` has each population's exploitation and the search for safe quotas. `spawners` ages the estimates, `season`
draws abundance and movement, and `rules` holds the agreement.
"""
