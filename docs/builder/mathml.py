"""A Sphinx extension that writes equations as MathML, which a browser typesets without a network."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

logger = logging.getLogger(__name__)


def mathml(node: nodes.Element, display: str) -> str:
    # The converter would print the backslash of an escaped underscore in text.
    markup = convert(node.astext(), display=display).replace(r"\_", "_")
    if unknown := re.search(r"\\[A-Za-z]+", markup):
        logger.warning("unknown command %s in an equation", unknown[0], location=node)
    return markup


def write_inline(translator: HTML5Translator, node: nodes.math) -> None:
    translator.body.append(mathml(node, "inline"))
    raise nodes.SkipNode


def write_block(translator: HTML5Translator, node: nodes.math_block) -> None:
    translator.body.append(f'<div class="equation">{mathml(node, "block")}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (write_inline, None), (write_block, None))
