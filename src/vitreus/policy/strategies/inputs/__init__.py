"""From the options and linked results to the states and policies that are simulated.

layouts, options  The table's columns, and the checks of options. The declaration imports only these.
states            The states of nature.
policies          The policies.
stomachs          The stomach table, and each state's attack rate.
assessment        The stock and its fleets, from a `catch_at_age` result.
recruitment       The recruitment curve, from values or a `stock_recruit` result.
units             The units of the measures.
scenarios         All of those, checked against each other and made ready to simulate. Start here.
"""
