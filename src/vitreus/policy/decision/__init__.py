"""`decision`: choosing an action under uncertainty."""
