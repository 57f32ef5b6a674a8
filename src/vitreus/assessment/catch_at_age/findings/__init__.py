"""An assessment in words.

conclusions  What it found.
labels       The words and units for its names, and its captions.
topics       The order of its report.
method       How it was made.
"""
