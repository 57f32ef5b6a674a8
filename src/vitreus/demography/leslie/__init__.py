"""`leslie`: what a projection matrix says."""
