import sys
from pathlib import Path

# The trials are not in the wheel. Last on the path, the checkout cannot hide an installed gtpost.
sys.path.append(str(Path(__file__).parents[2]))
