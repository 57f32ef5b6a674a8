"""From a survey to its report.

`lake` estimates one lake: `catches` for each gear, and `populations` from the aged and sexed fish of all gears, after
`data_check`. They write in a `ledger`. `comparisons` sets years and lakes side by side, `agreement` compares the
readers of age, and `gathering` makes the result.
"""
