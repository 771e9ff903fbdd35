"""Builds the manual as a web site, in build/docs/html. Any warning fails the build."""

import argparse
import os
import sys
from pathlib import Path

from builder import gallery, pages, reference
from sphinx.cmd.build import build_main

DOCS = Path(__file__).resolve().parent
BUILD = DOCS.parent / "build" / "docs"


def write_sources(files: dict[str, str | bytes], folder: Path) -> None:
    """Unchanged files keep their dates, so that Sphinx does not read them again."""
    for path in list(folder.rglob("*")):
        if path.is_file() and path.relative_to(folder).as_posix() not in files:
            path.unlink()
    for name, content in files.items():
        path, data = folder / name, content.encode() if isinstance(content, str) else content
        if not path.exists() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-run", action="store_true", help="run no example: show the last build's plots")
    parser.add_argument(
        "--jobs", type=int, default=min(os.cpu_count() or 1, 4), help="how many examples run at once"
    )
    options = parser.parse_args()

    source, html, outputs, doctrees = (BUILD / name for name in ("source", "html", "examples", "doctrees"))
    if not options.no_run:
        gallery.run_examples(outputs, options.jobs)
    write_sources(pages.files(source) | gallery.files(outputs) | reference.files(), source)
    folders = ["--conf-dir", DOCS / "builder", "--doctree-dir", doctrees, source, html]
    # Without --fresh-env, a second build would pass over the warnings of the first.
    status = build_main(["--quiet", "--fail-on-warning", "--fresh-env", *map(str, folders)])
    if status == 0:
        print(f"Open {(html / 'index.html').as_uri()}")
    return status


if __name__ == "__main__":
    sys.exit(main())
