"""The input of `cpue`: `layouts` has the forms of its three tables, and `sets` reads and joins them."""
