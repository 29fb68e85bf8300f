"""Typeset TeX as MathML when the site is built, so that no page needs a script from elsewhere."""

import html
import re

from latex2mathml.converter import convert

# Code comes first, so that a dollar sign inside it is left alone.
_CODE_OR_MATHS = re.compile(
    r"(?P<code>(?P<ticks>`+).+?(?P=ticks)|\\\$)"
    r"|\$\$(?P<block>.+?)\$\$"
    r"|\$(?P<inline>[^\s$](?:[^$\n]*[^\s$\\])?)\$",
    re.DOTALL,
)
_NAMED = r"arg|cosh?|det|exp|inf|lim|liminf|limsup|ln|log|max|min|Pr|sinh?|sup|tanh?"


def _prepared(tex: str) -> str:
    """The same formula, in the part of TeX that the converter lays out well."""
    tex = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", tex)
    tex = re.sub(r"\\tag\{(.*?)\}", r"\\qquad\\text{(\1)}", tex)
    return re.sub(rf"\\({_NAMED})(?![a-zA-Z])", r"\\operatorname{\1}", tex)


def _spaced(match: re.Match[str]) -> str:
    """A name such as log wants a thin space on each side, but none before a bracket."""
    after = "0" if re.match(r"(<mrow>)*<mo[^>]*>&#x000(28|5B);", match[2]) else "0.17em"
    limits = ' movablelimits="true"' * (match[1] in ("max", "min", "lim", "sup", "inf"))
    return f'<mo lspace="0.12em" rspace="{after}"{limits}>{match[1]}</mo>'


def mathml(tex: str, block: bool = False) -> str:
    """One formula as a line of HTML in which Markdown finds nothing to interpret."""
    markup = convert(_prepared(" ".join(tex.split())), display="block" if block else "inline")
    if unknown := re.search(r">(\\[a-zA-Z]+)<", markup):
        raise ValueError(f"cannot typeset {unknown[1]} in {tex!r}")
    markup = markup.replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    markup = re.sub(r"<mo>([a-zA-Z]{2,})</mo>(?=(.{0,60}))", _spaced, markup)

    def escaped(text: re.Match[str]) -> str:
        characters = html.unescape(text[1])
        return ">" + "".join(c if c.isalnum() else f"&#{ord(c)};" for c in characters) + "<"

    markup = re.sub(r">([^<]+)<", escaped, markup)
    return f'<span class="formula{" block" * block}">{markup}</span>'


def typeset(markdown: str) -> str:
    """`markdown` with each `$...$` and `$$...$$` replaced by its MathML."""

    def replaced(match: re.Match[str]) -> str:
        return match["code"] or mathml(match["block"] or match["inline"], bool(match["block"]))

    return _CODE_OR_MATHS.sub(replaced, markdown)
