"""The words of `lake_report`.

`pages` sets the report out, from the sentences of `overview`, `species` and `region`. `changes` words what differs
between years, `names` the species and places, and `labels` has the headings, captions and method.
"""
