"""The input of `lake_report`.

`survey` puts the tables together. `layouts` has their forms, and `sheets` finds them in a workbook. `places` settles
each row's lake, year and gear; `measurements` its units and unreadable cells; and `counts` how many fish it is. `sets`
reads the sets, with their `effort`, and `joining` finds each fish's. `ages` has an aged subsample, and `settings` each
species' standards.
"""
