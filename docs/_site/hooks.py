"""MkDocs' hooks. They add the README and the reference to the site, and make the navigation.

The pages link to each other as files of the repository, so that they also read as plain Markdown.
"""

from __future__ import annotations

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

from reference_pages import PACKAGES, ROOT, TABLES_PAGE, reference_pages

README = ROOT / "README.md"
DOCS = ROOT / "docs"
TABLES = ROOT / "tables"
HOME = "index.md"
OVERVIEW = "reference.md"
DETAILS_SUFFIX = "-details.md"

_LINK = re.compile(r"\[(?P<text>[^\[\]]*)\]\((?P<file>[^\s():#]+)(?P<anchor>#[^\s()]*)?\)")
_FULL_NAME = re.compile(r"`(ciflyc[\w.]*)`")
_FIRST_CELL = re.compile(r"^\| (?P<text>[^|]+) \|", re.M)
_CELL = re.compile(r"<td.*?</td>")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    pages = [file.src_uri for file in files.documentation_pages()]
    pages.remove(OVERVIEW)
    details = _in_order_of(DOCS / OVERVIEW, [p for p in pages if p.endswith(DETAILS_SUFFIX)])
    guides = _in_order_of(README, [p for p in pages if p not in details])
    reference = reference_pages()
    files.append(File.generated(config, HOME, content=README.read_text("utf-8")))
    for page in reference:
        files.append(File.generated(config, page.path, content=page.markdown))
    generated = [{page.title: page.path} for page in reference]
    config.nav = [
        {"Home": HOME},
        {"Manual": guides},
        {"Reference": [{"Overview": OVERVIEW}, *details, *generated]},
    ]
    return files


def _in_order_of(contents: Path, pages: list[str]) -> list[str]:
    """Order the pages as the table of contents in this file does. Any others follow."""
    text = contents.read_text("utf-8").replace("(docs/", "(")
    listed = [page for page in pages if f"({page})" in text]
    # No link to a page comes after the table of contents, so the last link gives the place.
    listed.sort(key=lambda page: text.rindex(f"({page})"))
    return listed + [page for page in pages if page not in listed]


def on_page_markdown(markdown: str, page: Page, files: Files, **_: object) -> str:
    folder = ROOT if page.file.src_uri == HOME else (DOCS / page.file.src_uri).parent
    markdown = _LINK.sub(lambda link: _for_the_site(link, folder), markdown)
    if page.file.src_uri == OVERVIEW:
        return _with_links_to_parts(markdown, files)
    return markdown


def _with_links_to_parts(overview: str, files: Files) -> str:
    """Link each row that names a generated page. Only the site has these pages."""
    parts = [file for file in files if file.src_uri.startswith("reference/")]
    paths = {file.content_string.partition("\n")[0].lstrip("# "): file.src_uri for file in parts}

    def linked(cell: re.Match[str]) -> str:
        path = paths.get(cell["text"].strip("`"))
        return f"| [{cell['text']}]({path}) |" if path else cell[0]

    return _FIRST_CELL.sub(linked, overview)


def on_page_content(html: str, **_: object) -> str:
    """In a table, GitHub needs a backslash before each `|` in code. MkDocs would show it."""
    return _CELL.sub(lambda cell: cell[0].replace("\\|", "|"), html)


def _for_the_site(link: re.Match[str], folder: Path) -> str:
    """Return the link, which stands in a page of this folder, as the site needs it."""
    target = (folder / link["file"]).resolve()
    anchor = link["anchor"] or ""
    if not target.exists():
        return link[0]  # It leads to a generated page, or else MkDocs reports it.
    if target == DOCS / OVERVIEW and (name := _FULL_NAME.fullmatch(link["text"])):
        if name[1] not in PACKAGES:
            return f"[{link['text']}][{name[1]}]"  # mkdocstrings finds the description.
        address = f"reference/{name[1]}.md"
    elif target == README:
        address = HOME + anchor
    elif target == TABLES:
        address = TABLES_PAGE
    elif target.parent == TABLES:
        address = f"{TABLES_PAGE}#{target.stem}"
    elif target.is_relative_to(DOCS):
        address = target.relative_to(DOCS).as_posix() + anchor
    else:
        return link["text"]  # The site does not hold the source code.
    return f"[{link['text']}]({address})"
