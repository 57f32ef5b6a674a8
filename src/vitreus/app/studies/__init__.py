"""Studies as folders."""
