"""The input of `cpue`.

`layouts` has the forms of its three tables, and `sets` reads and joins them. `flat_file` finds the sets in a table that
repeats their effort on each fish's row. `counts` has the checks of numbers that are not what they are headed as.
"""
