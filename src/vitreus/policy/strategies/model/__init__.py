"""The operating model, and the policies that are tried on it.

equations      One year of the stock, its prey and its fleets: Fielder (2014), table 3.2. Start here.
data           The arrays that the equations take and give.
assessed       Where a projection starts: the stock as an assessment leaves it.
control_rules  What each policy asks of the fleets.
catch_targets  The F that takes a given catch.
closed_loop    A manager who sees only a refitted assessment.
measures       Performance measures, such as sustainable harvest.
attack_rate    The attack rate, fitted to stomachs.
simulation     Every policy in every state, and unfished SSB.
"""
