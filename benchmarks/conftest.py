"""Makes the package `tracked` importable, as it is under asv."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
