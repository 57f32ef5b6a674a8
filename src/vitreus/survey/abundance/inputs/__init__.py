"""The input of `abundance`.

`layouts` has the forms of its tables, and `samples` reads them. `counts` turns rows of totals into the totals of each
sample, and `captures` does so for rows of fish. `carried` adds the tags of earlier years, at the rates that
`survival` takes from the option of that name.
"""
