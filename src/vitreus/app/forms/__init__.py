"""Forms, derived from the declarations."""
