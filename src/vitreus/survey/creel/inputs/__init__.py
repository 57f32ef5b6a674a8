"""From a creel survey's tables to its seasons.

`calendar` has the days and their strata, `counts` each day's effort, and `interviews` and `catch` the parties.
`seasons` puts them together, and `populations` finds each season's fish in a linked abundance.
"""
