"""Where the lessons and the worksheets lie."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
# A wheel carries the material inside the package; in a checkout it lies beside it.
MATERIAL = _PACKAGE / "material" if (_PACKAGE / "material").is_dir() else _PACKAGE.parent
