"""Size limits, set well above real use. Each is checked before the memory is asked for."""

from __future__ import annotations

from vitreus.core.errors import InputError

FILE_BYTES = 200_000_000
UNPACKED_BYTES = 500_000_000
MODEL_FILE_BYTES = 5_000_000
UPLOADED_BYTES = 500_000_000
UPLOADED_FILES = 60
ZIPPED_FILES = 2_000
STUDY_BYTES = 1_000_000
STACKED = 2_000
LEFT_OUT = 1_000
ROWS = 2_000_000
COLUMNS = 2_000
CELLS = 40_000_000
WORKBOOK_CELLS = 15_000_000
SITES = 60
YEARS = 150
MODEL_AGES = 50
STAGES = 500
GEARS = 40
GROUPS = 20_000
LEVELS = 500
OCCASIONS = 2_000
TAG_CELLS = 1_000_000
PROJECTION_YEARS = 2_000
REPLICATES = 1_000_000
COMBINATIONS = 1_000
ARRAY_VALUES = 60_000_000


def within(what: str, size: int, limit: int, fix: str) -> None:
    """Refuse a size over its limit. `what` completes "Too many ..."."""
    if size > limit:
        raise InputError(f"Too many {what}: {size:,}, where the limit is {limit:,}. {fix}")
