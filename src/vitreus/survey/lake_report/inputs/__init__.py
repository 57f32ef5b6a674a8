"""The input of `lake_report`.

`survey` puts the tables together. `layouts` has their forms, and `sheets` finds them in a workbook. `places` settles
each row's lake, year and gear; `measurements` its units and unreadable cells; `effort` the sets; `joining` which set
each fish is from; and `ages` an aged subsample. `settings` has each species' standards.
"""
