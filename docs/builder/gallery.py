"""A page for each script in examples/, with its plots, what it prints, and its code."""

import ast
import hashlib
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from builder import ROOT, toctree

EXAMPLES = sorted((ROOT / "examples").glob("[!_]*.py"))
ENVIRONMENT = {"MPLBACKEND": "Agg", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"}
INTRODUCTION = "`./run example NAME` runs one of these scripts, and puts its plots in `output/`."


def library_digest() -> bytes:
    digest = hashlib.sha256()
    for path in sorted([*(ROOT / "cryonet").rglob("*"), *(ROOT / "components").rglob("*")]):
        if path.suffix in (".py", ".csv"):
            digest.update(path.read_bytes())
    return digest.digest()


def run_example(script: Path, folder: Path, library: bytes) -> None:
    """Runs it in `folder`, unless that holds the output of the same script and the same library."""
    stamp, digest = folder / "digest", hashlib.sha256(library + script.read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Running examples/{script.name}", flush=True)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    run = subprocess.run(
        [sys.executable, script],
        cwd=folder,
        env=os.environ | ENVIRONMENT,
        capture_output=True,
        encoding="utf-8",
    )
    if run.returncode:
        sys.exit(f"examples/{script.name} failed:\n{run.stderr}")
    if not any(folder.rglob("*.png")):
        sys.exit(f"examples/{script.name} saved no plot.")
    (folder / "printed.txt").write_text(run.stdout, encoding="utf-8")
    stamp.write_text(digest)


def run_examples(outputs: Path, jobs: int) -> None:
    library = library_digest()
    with ThreadPoolExecutor(jobs) as pool:
        list(pool.map(lambda script: run_example(script, outputs / script.stem, library), EXAMPLES))


def files(outputs: Path) -> dict[str, str | bytes]:
    written: dict[str, str | bytes] = {}
    cards = []
    for script in EXAMPLES:
        name, code = script.stem, script.read_text(encoding="utf-8")
        summary = " ".join((ast.get_docstring(ast.parse(code)) or "").partition("\n\n")[0].split())
        plots = {f"{name}/{path.name}": path for path in sorted((outputs / name).rglob("*.png"))}
        images = [f"![A plot of the example {name}]({plot})" for plot in plots]
        parts = [f"# {name}", summary, f"```sh\n./run example {name}\n```", *images]
        if (printed := outputs / name / "printed.txt").exists():
            parts += ["## Output", f"```text\n{printed.read_text(encoding='utf-8')}```"]
        written[f"gallery/{name}.md"] = "\n\n".join([*parts, "## Script", f"```python\n{code}```\n"])
        written |= {f"gallery/{plot}": path.read_bytes() for plot, path in plots.items()}
        cards.append(f"- [{images[0] if images else ''} **{name}**]({name}.md) {summary}")
    grid = "\n".join(["```{container} gallery", *cards, "```"])
    side_bar = toctree([script.stem for script in EXAMPLES])
    written["gallery/index.md"] = "\n\n".join(["# Examples", INTRODUCTION, grid, side_bar])
    return written
