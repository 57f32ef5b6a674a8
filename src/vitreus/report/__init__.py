"""The report, as a web page and a Word file, and the workbook.

`outline` sets a study's results out as `blocks`, from its `first_page`, `topics` and `method`. `html` and `word` each
write those blocks, so the two have the same content. `tables` and `cells` round and arrange the numbers, for the
`workbook` too.
"""
