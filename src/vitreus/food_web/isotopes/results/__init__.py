"""From the samples to estimates and tables.

`gathering` makes the result, from what `group` gives for each group of `by`. `trophic_position`, `niche`,
`site_tests` and `mixing` each give the rows of the model that has the same name.
"""
