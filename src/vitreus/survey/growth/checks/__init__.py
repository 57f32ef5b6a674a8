"""What puts a growth curve in doubt: `curves` for a group on its own, and `pooled` for groups together."""
