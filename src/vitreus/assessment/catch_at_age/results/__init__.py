"""From a fit to what is reported and saved.

estimates    The estimates with their intervals.
tables       The fit, the numbers at age, the comparison of models and the per-recruit curves.
advice       Next season's catch options.
saved_model  The draws, and the model saved with them.
"""
