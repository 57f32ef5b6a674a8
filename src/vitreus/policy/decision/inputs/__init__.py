"""A decision's input.

layouts, options  The table's columns, and the checks of options.
payoffs           The payoffs, from a table or a simulation.
terms             What its actions and payoffs are called.
"""
