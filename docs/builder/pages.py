"""The pages of docs/, as Sphinx reads them. The sections of index.md arrange the side bar."""

import os
import posixpath
import re
from pathlib import Path

from builder import ROOT, toctree

DOCS = ROOT / "docs"
LINK = re.compile(r"\[([^\[\]]*)\]\((?!https?:)([^)#\s]+)(#[^)\s]*)?\)")
# In the repository these links lead to code. On the site they lead to the pages made from that code.
GENERATED = {
    "examples": "gallery/index.md",
    "components": "reference/components.md",
    "cryonet": "reference/library.md",
    "README.md": "index.md",
}
# The section that takes any page that index.md does not list.
DEFAULT_SECTION = "How-to"


def with_site_links(page: Path, source: Path) -> str:
    """The page's text, with each link that leaves docs/ sent to a generated page or to a download."""
    folder = page.parent.relative_to(DOCS).as_posix()

    def rewrite(link: re.Match[str]) -> str:
        target = (page.parent / link[2]).resolve()
        if target.is_relative_to(DOCS) or not target.exists():
            return link[0]
        name = target.relative_to(ROOT).as_posix()
        if target.parent == ROOT / "examples":
            return f"[{link[1]}]({posixpath.relpath(f'gallery/{target.stem}.md', folder)})"
        if name in GENERATED:
            return f"[{link[1]}]({posixpath.relpath(GENERATED[name], folder)})"
        if target.is_dir():
            return link[1]
        return f"[{link[1]}]({Path(os.path.relpath(target, source / folder)).as_posix()})"

    return LINK.sub(rewrite, page.read_text(encoding="utf-8"))


def side_bar(index: str, pages: list[str]) -> str:
    """Each page stands under the first section of the index that links to it."""
    unplaced = [*pages, *GENERATED.values()]
    sections: dict[str, list[str]] = {}
    for section in index.split("\n## ")[1:]:
        linked = dict.fromkeys(link[2] for link in LINK.finditer(section))
        sections[section.partition("\n")[0]] = [page for page in linked if page in unplaced]
        unplaced = [page for page in unplaced if page not in linked]
    for page in unplaced:
        # A page in a folder follows the page that has the folder's name.
        parent = posixpath.dirname(page) + ".md"
        if page != "index.md" and parent not in pages:
            sections[DEFAULT_SECTION].append(page)
    return "\n\n".join(toctree(entries, caption) for caption, entries in sections.items() if entries)


def files(source: Path) -> dict[str, str | bytes]:
    """The pages and their images, by their paths in the folder `source`."""
    texts = {
        page.relative_to(DOCS).as_posix(): with_site_links(page, source)
        for page in sorted(DOCS.rglob("*.md"))
    }
    for name, text in texts.items():
        linked = dict.fromkeys(link[2] for link in LINK.finditer(text))
        if children := [page for page in linked if page.startswith(name.removesuffix(".md") + "/")]:
            texts[name] += "\n" + toctree(children)
    texts["index.md"] += "\n" + side_bar(texts["index.md"], list(texts))
    return {**texts, **{f"images/{path.name}": path.read_bytes() for path in (DOCS / "images").iterdir()}}
