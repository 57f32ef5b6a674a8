"""The mathematics of `live_recapture`.

`m_array` holds all that the models need of the captures. `likelihood` has the Cormack-Jolly-Seber and POPAN models,
`fitting` their estimates and errors, and `averaging` joins several. `fit_tests` tests their assumptions, and `homing`
gives the share of recaptures at the tagging site.
"""
