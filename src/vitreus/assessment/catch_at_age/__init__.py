"""`catch_at_age`: a statistical catch-at-age assessment (Fielder 2014, chapter 2).

The equations are in `model/equations.py`. `analysis.py` runs the steps in order.
"""
