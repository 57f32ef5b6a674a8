import time

VERSION = "0.2.0"
IMPORTED_AT = time.time()
"""This is the first module that `import vitreus` loads, so a file that is newer may not be the code that is running."""
