"""LaTeX as an equation that Word can edit."""

import html
import re
from typing import Any

import mathml2omml
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from relkit.language import Words
from relkit.views.html import mathml

# What mathml2omml gets wrong, as a pattern and its replacement.
_REPAIRS = [
    (r"(<m:groupChrPr>(?:<m:\w+ [^>]*/>)*)</m:groupChr>", r"\1</m:groupChrPr>"),
    (r"<m:groupChr><m:groupChrPr>(<m:chr [^>]*/>)<m:pos [^>]*/></m:groupChrPr>", r"<m:acc><m:accPr>\1</m:accPr>"),
    (r"</m:groupChr>", "</m:acc>"),
    (r'<m:chr m:val="[¯―]"/>', '<m:chr m:val="\u0305"/>'),
    (r"<m:rad><m:e>", '<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>'),
    (r"</m:naryPr>(<m:sub>(?:(?!<m:nary>).)*?</m:sub><m:sup(?:/>|></m:sup>))", r'<m:supHide m:val="1"/></m:naryPr>\1'),
    (r'<m:sty m:val="p"/>(</m:rPr><m:t>(?:[*|()\[\]]|min|max))', r"<m:nor/>\1"),  # LibreOffice would parse these
    (r"<m:box><m:e>|</m:e></m:box>", ""),  # Word cannot break a line inside a box
]


def equation(latex: Words) -> Any:
    markup = re.sub(r"&#x[0-9A-Fa-f]+;", lambda code: html.escape(html.unescape(code[0])), mathml(latex))
    markup = re.sub(r'<mspace width="([\d.]+)em" ?/>', _space, markup)
    omml = mathml2omml.convert(markup)
    for pattern, replacement in _REPAIRS:
        omml = re.sub(pattern, replacement, omml)
    return parse_xml(f"<m:oMathPara {nsdecls('m')}>{omml}</m:oMathPara>")


def _space(match: re.Match[str]) -> str:
    """The converter drops spaces unless they are text."""
    spaces = "\u00a0" * int(float(match[1]) * 3.1)
    return f"<mtext>{spaces}</mtext>" if spaces else ""
