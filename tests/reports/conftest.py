import re
from html.parser import HTMLParser

import pytest

from fourfold.reports.latex.engines import compile_pdf


@pytest.fixture
def typeset(need):
    """Compile LaTeX files, the last of them the main one, and require a log that an editor would accept."""

    def compiled(files):
        need("pdflatex")
        pdf, log = compile_pdf(files, "pdflatex")
        too_wide = [found for found in re.finditer(r"Overfull \\[hv]box \(([\d.]+)pt.*", log) if float(found[1]) > 5]
        assert [found[0] for found in too_wide] == []
        assert (
            re.findall(r".*(?:undefined|multiply.defined|Missing character|Rerun to get cross|not exist).*", log) == []
        )
        return pdf

    return compiled


class Page(HTMLParser):
    """The tags, attributes and text of an HTML page, whose tags must nest."""

    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.text, self.open = set(), [], "", []
        self.feed(source)
        assert self.open == []

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs
        if tag not in ("meta", "img", "br"):
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data

    def values(self, name):
        return [value for key, value in self.attributes if key == name]


@pytest.fixture
def read_html():
    return Page
