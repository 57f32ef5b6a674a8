"""`layouts` has the columns, and `samples` reads them and finds the taxa that the options name."""
