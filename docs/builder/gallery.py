"""A page for each script in examples/, with its network, its plots, what it prints, and its code."""

import ast
import hashlib
import io
import os
import runpy
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import matplotlib.pyplot as plt

from builder import ROOT, toctree
from builder.catalogue import JOBS, Example
from cryonet.plots import plot_network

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


def drawing(example: Example, script: Path) -> bytes | None:
    """Its network as a PNG, if it has one."""
    if example.network is None:
        return None
    ax = plot_network(example.network(SimpleNamespace(**runpy.run_path(str(script)))))
    figure, picture = ax.get_figure(root=True), io.BytesIO()
    figure.savefig(picture, dpi=100, bbox_inches="tight")
    plt.close(figure)
    return picture.getvalue()


def page(example: Example, output: Path) -> tuple[str, dict[str, str | bytes]]:
    """An example's card in the index, and the files of its page."""
    name, title, script = example.name, example.title, ROOT / "examples" / f"{example.name}.py"
    code = script.read_text(encoding="utf-8")
    summary = " ".join((ast.get_docstring(ast.parse(code)) or "").partition("\n\n")[0].split())
    plots = {f"{name}/{path.name}": path.read_bytes() for path in sorted(output.rglob("*.png"))}
    images = [f"![A plot of the example {name}]({plot})" for plot in plots]
    card = f"- [{images[0] if images else ''} **{title}**]({name}.md) {summary}"
    if network := drawing(example, script):
        plots[f"{name}/its_network.png"] = network
        images.insert(0, f"![The network of the example {name}]({name}/its_network.png)")
    parts = [f"# {title}", summary, f"```sh\n./run example {name}\n```", *images]
    if (printed := output / "printed.txt").exists():
        parts += ["## Output", f"```text\n{printed.read_text(encoding='utf-8')}```"]
    return card, {f"{name}.md": "\n\n".join([*parts, "## Script", f"```python\n{code}```\n"]), **plots}


def files(outputs: Path) -> dict[str, str | bytes]:
    listed = {example.name for examples in JOBS.values() for example in examples}
    if missing := [script.name for script in EXAMPLES if script.stem not in listed]:
        sys.exit(f"Add {', '.join(missing)} to docs/builder/catalogue.py.")
    written: dict[str, str | bytes] = {}
    index = ["# Examples", INTRODUCTION]
    for job, examples in JOBS.items():
        cards, pages = zip(*(page(example, outputs / example.name) for example in examples), strict=True)
        written |= {f"gallery/{path}": content for each in pages for path, content in each.items()}
        index += [f"## {job}", "\n".join(["```{container} gallery", *cards, "```"])]
        index.append(toctree([example.name for example in examples]))
    return written | {"gallery/index.md": "\n\n".join(index)}
