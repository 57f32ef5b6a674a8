"""`layouts` has the columns, `taxa` chooses among those that name taxa, `groups` serves `by`, and `samples` reads."""
