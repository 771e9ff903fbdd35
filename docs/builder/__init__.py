"""What docs/build.py needs to turn the pages, the examples and the docstrings into a web site."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def toctree(entries: list[str], caption: str = "") -> str:
    """Puts pages in the side bar."""
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["```{toctree}", *options, "", *entries, "```"])
