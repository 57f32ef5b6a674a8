"""The words of `growth`: `curves` for a group on its own, and `pooled` for groups together."""
