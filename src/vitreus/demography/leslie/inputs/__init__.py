"""What `leslie` reads: `layouts` has its tables' columns, and `matrix` reads a projection matrix."""
