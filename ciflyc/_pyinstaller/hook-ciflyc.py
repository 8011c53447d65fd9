"""What PyInstaller cannot see in our imports: data files, and modules that are imported by name."""

from pathlib import Path

import ciflyc
from ciflyc._bundled import bundled

_PACKAGE = Path(ciflyc.__file__).parent
_DATA = [*_PACKAGE.rglob("*.lark"), *_PACKAGE.rglob("*.j2")]

datas = [(str(path), str(path.parent.relative_to(_PACKAGE.parent))) for path in _DATA]
datas += [(str(path), "ciflyc/tables") for path in bundled().values()]
hiddenimports = ["ciflyc.causal", "ciflyc.compat", "ciflyc.formats", "ciflyc.testing"]
