"""Sphinx's settings."""

project = "cryonet"
extensions = ["myst_parser", "builder.mathml", "builder.links"]

myst_enable_extensions = ["dollarmath", "deflist"]
myst_heading_anchors = 4
smartquotes = False
highlight_language = "none"
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "cryonet"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
