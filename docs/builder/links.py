"""A Sphinx extension that links a name in backticks, such as `Duct` or `cn.steady`, to the reference."""

from docutils import nodes
from sphinx.addnodes import desc_signature, pending_xref
from sphinx.application import Sphinx

from builder import reference

NO_LINKS_IN = (nodes.title, nodes.term, nodes.reference, pending_xref, desc_signature)


def link_names(app: Sphinx, doctree: nodes.document) -> None:
    for literal in list(doctree.findall(nodes.literal)):
        target = reference.link_targets().get(literal.astext().partition("(")[0])
        if target and not isinstance(literal.parent, NO_LINKS_IN):
            link = pending_xref("", refdomain="py", reftype="obj", reftarget=target)
            literal.replace_self(link)
            link += literal


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", link_names)
