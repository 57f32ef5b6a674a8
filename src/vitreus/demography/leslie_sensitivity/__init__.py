"""`leslie_sensitivity`: which part of a life history moves population growth most."""
