"""How an analysis is declared: its options, the layouts of its tables, and the checks of both."""
