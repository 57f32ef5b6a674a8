"""What a lake report needs beyond the analyses that it calls.

clusters.py   intervals for fish that were caught together
screening.py  fish that are far from their species' lines
changes.py    whether a year differs from an earlier one, and a lake's place among others
"""
