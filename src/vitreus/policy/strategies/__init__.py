"""`strategies`: an assessed stock projected under each policy (Fielder 2014, chapter 3).

The equations are in `model/equations.py`. `analysis.py` runs the steps in order.
"""
