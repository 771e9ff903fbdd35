"""New processes: the README's script, and the first compilation."""

import re
import tempfile

from grids import show
from processes import ROOT, seconds_of

IMPORTS = "import numpy, scipy.integrate, scipy.interpolate, scipy.sparse.linalg, sympy, networkx"
COMPILED_RUN = "import openmodelica; openmodelica.dump()"


def run():
    script = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    # In turns, so that both meet the same load on the machine.
    ours, imports = map(min, zip(*((seconds_of(script), seconds_of(IMPORTS)) for _ in range(5)), strict=True))
    yield "the README's script in a new process, over the import of its libraries", ours / imports, ""
    yield "  the same, in s", ours, ""
    with tempfile.TemporaryDirectory() as empty:
        first, later = (seconds_of(COMPILED_RUN, NUMBA_CACHE_DIR=empty) for _ in range(2))
    yield "the compilation of the stepping loop, once for each installation, in s", first - later, ""


if __name__ == "__main__":
    show(run())
