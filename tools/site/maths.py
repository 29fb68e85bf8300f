"""Typeset TeX as MathML when the site is built, so that no page needs a script from elsewhere."""

import contextlib
import html
import re
import unicodedata
from xml.etree.ElementTree import Element, SubElement

from latex2mathml.converter import convert_to_element

# Code comes first, so that a dollar sign inside it is left alone.
_CODE_OR_MATHS = re.compile(
    r"(?P<code>(?P<ticks>`+).+?(?P=ticks)|\\\$)"
    r"|\$\$(?P<block>.+?)\$\$"
    r"|\$(?P<inline>[^\s$](?:[^$\n]*[^\s$\\])?)\$",
    re.DOTALL,
)
_ACCENTS = {"^": "ˆ", "¯": "‾", "~": "˜"}
_ALPHABETS = {"script": "SCRIPT", "double-struck": "DOUBLE-STRUCK", "bold": "BOLD"}
_WITH_LIMITS = {"max", "min", "lim", "sup", "inf", "argmax", "argmin", "limsup", "liminf"}


def _prepared(tex: str) -> str:
    """The same formula, in the part of TeX that the converter knows."""
    tex = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", " ".join(tex.split()))
    tex = re.sub(r"\\tag\{(.*?)\}", r"\\qquad\\text{(\1)}", tex)
    tex = re.sub(r"\\arg ?\\(min|max)", r"\\operatorname{arg\1}", tex)
    tex = re.sub(
        r"\\operatorname\*?\{(.*?)\}", lambda m: m[0].replace("*", "").replace(r"\,", ""), tex
    )
    return re.sub(r"\\[lr]vert(?![a-zA-Z])", "|", tex)


def _letter(character: str, alphabet: str) -> str:
    """Browsers ignore `mathvariant`, so a styled letter must be its own Unicode character."""
    name = re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(character))
    for styled in (f"MATHEMATICAL {alphabet} {name}", f"{alphabet} {name}"):
        with contextlib.suppress(KeyError):
            return unicodedata.lookup(styled)
    return character


def _space(operator: Element, before: Element | None, after: Element | None) -> None:
    """Space an operator as TeX would, where a browser's own rules differ."""
    text = operator.text or ""
    if text in ("|", "‖", "/", "."):
        operator.attrib.update(lspace="0", rspace="0")
    elif text in ("−", "+", "±") and before is not None and before.tag == "mo":
        if before.text not in (")", "]", "}", "|", "!", "…", "⋯"):
            operator.attrib.update(lspace="0", rspace="0")
    elif len(text) > 1 and text.isalpha():
        bracket = after is not None and after.text in ("(", "[", "{")
        tight = before is None or before.tag == "mo"
        operator.attrib.update(
            lspace="0" if tight else "0.17em", rspace="0" if bracket else "0.17em"
        )


def _polish(parent: Element, block: bool) -> None:
    children = list(parent)
    for i, node in enumerate(children):
        _polish(node, block)
        node.text = text = html.unescape(node.text or "")
        if re.match(r"\\[a-zA-Z]", text):
            raise ValueError(f"cannot typeset {text}")
        if alphabet := _ALPHABETS.get(node.get("mathvariant", "")):
            node.text = "".join(_letter(character, alphabet) for character in text)
        if node.tag == "mi" and len(text) > 1 and text.isalpha():
            node.tag = "mo"  # log and its kind, which need room around them
        if node.tag in ("msup", "msub", "msubsup") and node[0].get("minsize"):
            row = Element("mrow")  # a big bracket grows only in a row of its own
            row.extend([node[0], Element("mi")])
            node[0] = row
        elif node.tag == "mo":
            _space(node, children[i - 1] if i else None, next(iter(children[i + 1 :]), None))
        elif node.tag == "mover" and node[1].text in _ACCENTS:
            node.set("accent", "true")
            node[1].text, node[1].attrib = _ACCENTS[node[1].text], {"stretchy": "false"}
        elif node.tag == "msup" and node[1].text in ("′", "″"):
            node.tag = "mrow"  # the character is already raised
        elif node.tag == "msub" and block and node[0].text in _WITH_LIMITS:
            node.tag = "munder"
        elif node.tag == "msqrt":
            SubElement(node, "mspace", height="0.7em")  # or the root of a short letter sinks


def _markup(node: Element) -> str:
    """HTML in which Markdown finds nothing to interpret."""
    attributes = "".join(f' {k}="{html.escape(v)}"' for k, v in node.items() if k != "xmlns")
    text = "".join(c if c.isalnum() else f"&#{ord(c)};" for c in node.text or "")
    return f"<{node.tag}{attributes}>{text}{''.join(map(_markup, node))}</{node.tag}>"


def mathml(tex: str, block: bool = False) -> str:
    """One formula as one line of HTML."""
    formula = convert_to_element(_prepared(tex), display="block" if block else "inline")
    try:
        _polish(formula, block)
    except ValueError as error:
        raise ValueError(f"{error} in {tex!r}") from None
    return f'<span class="formula{" block" * block}">{_markup(formula)}</span>'


def typeset(markdown: str) -> str:
    """`markdown` with each `$...$` and `$$...$$` replaced by its MathML."""

    def replaced(match: re.Match[str]) -> str:
        return match["code"] or mathml(match["block"] or match["inline"], bool(match["block"]))

    return _CODE_OR_MATHS.sub(replaced, markdown)
