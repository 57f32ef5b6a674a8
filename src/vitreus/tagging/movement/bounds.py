"""The fixed parts of the priors."""

MAX_FISHING = 5.0
MAX_PROCESS_SD = 3.0
MOVEMENT_SD_SCALE = 0.7
"""Of the half-normal prior on the yearly SD of movement."""
