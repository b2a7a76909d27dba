import time

__version__ = "0.4.0"

# Source that is changed after this may not be the code that runs.
IMPORTED_AT = time.time()
