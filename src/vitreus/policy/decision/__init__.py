"""`decision`: choosing an action under uncertainty (Fielder 2014, chapter 3). The equations are in `model.py`."""
