"""`options` checks lengths and slots, and `regulations` turns them into the cases to compare."""
