"""Excel and OpenDocument workbooks, as grids.

A library reads the values, in `process`. It passes over errors, hidden rows and number formats, so a module for each
format finds those as `marks`, and `sheets` puts the two together.
"""

from vitreus.tables.workbook.sheets import is_workbook, read_sheets

__all__ = ["is_workbook", "read_sheets"]
