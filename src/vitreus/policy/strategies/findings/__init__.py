"""A simulation of policies in words.

conclusions  What it found.
policies     What each policy means. A decision says so too.
labels       The words and units for its names, and its captions.
topics       The order of its report.
method       How it was made.
"""
