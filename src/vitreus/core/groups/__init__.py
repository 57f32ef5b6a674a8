"""The `by` option: one estimate for each group of rows, gathered into one result."""

from vitreus.core.groups.gathering import for_each_group
from vitreus.core.groups.headline import first_of
from vitreus.core.groups.pieces import Chart, Form, Groups, Piece, check_key_names, label_of

__all__ = ["Chart", "Form", "Groups", "Piece", "check_key_names", "first_of", "for_each_group", "label_of"]
