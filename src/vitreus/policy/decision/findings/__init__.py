"""A decision in words: `conclusions` has what it found and how, and `topics` the labels and order of its report."""
