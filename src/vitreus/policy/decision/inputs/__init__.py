"""`layouts` has the table's columns, `options` the checks of options, and `payoffs` reads a table or a simulation."""
