"""Write in LaTeX the characters that its text fonts lack, or that it would take for commands."""

import re
import unicodedata
import warnings

from meca.errors import MecaWarning

_PAIRS = r"""
− - ≤ \leq ≥ \geq ≠ \neq ≈ \approx ≃ \simeq ≡ \equiv ∝ \propto ≪ \ll ≫ \gg ∞ \infty √ \surd
∧ \wedge ⋅ \cdot ∘ \circ ∈ \in ∉ \notin ⊂ \subset ∪ \cup ∩ \cap ∀ \forall ∃ \exists ∅ \emptyset
∂ \partial ∇ \nabla ∑ \sum ∫ \int ∥ \parallel ‖ \| ⊥ \perp ⟂ \perp ⊗ \otimes ⊙ \odot ∓ \mp ′ ' ″ ''
→ \to ← \leftarrow ↔ \leftrightarrow ⇒ \Rightarrow ⇐ \Leftarrow ⇔ \Leftrightarrow ↦ \mapsto
★ \star ⋆ \star ○ \circ ✓ \checkmark ✗ \times ⧵ \backslash ＄ \$ ℓ \ell ℛ \mathcal{R} ℝ \mathbb{R}
ℕ \mathbb{N} ℤ \mathbb{Z} ℂ \mathbb{C} φ \varphi ϕ \phi ε \varepsilon ϵ \epsilon λ \lambda
Λ \Lambda ς \varsigma ο o ⌀ \varnothing ⩽ \leqslant ⩾ \geqslant
""".split()  # noqa: SIM905
_SYMBOLS = dict(zip(_PAIRS[::2], _PAIRS[1::2], strict=True))
_SPACES = {
    "\u00a0": "~",
    "\u202f": r"\,",
    "\u2009": r"\,",
    "\u2060": "",
    "\u200b": "",
    "\ufe0f": "",
}
# What the T1 encoding has: Latin-1, most of Latin Extended-A, and common punctuation.
_AVAILABLE = r"\t\n -~¡-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-žȘ-ț‘’“”„–—…•€‰‹›"
_COMMANDS = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}


def escaped(text: str) -> str:
    r"""Any text, as text.

    >>> print(escaped(r"5 % de \x_1"))
    5 \% de \textbackslash{}x\_1
    """
    return re.sub(r"[\\~^{}$&#%_]", lambda m: _COMMANDS.get(m[0], "\\" + m[0]), text)


def in_formula(tex: str) -> str:
    r"""MathJax takes any character in a formula; LaTeX wants accents and degrees in text.

    >>> print(in_formula(r"15° + x_é \text{ à droite}"))
    15^{\circ} + x_{\text{é}} \text{ à droite}
    """

    def written(match: re.Match[str]) -> str:
        if match["text"] or match[0] in _SPACES:
            return match[0]
        if match[0] == "°" and not re.search(r"\^(\w|\{[^{}]*\})$", tex[: match.start()]):
            return r"^{\circ}"
        return rf"{{\text{{{match[0]}}}}}"

    return re.sub(r"(?P<text>\\text\w*\{[^{}]*\})|[^\0-~]", written, tex)


def printable(source: str) -> str:
    r"""Replace what pdflatex has no glyph for.

    >>> print(printable("θ₀ ≤ 2"))
    \ensuremath{\theta}\textsubscript{0} \ensuremath{\leq} 2
    """
    return re.sub(
        f"[^{_AVAILABLE}]", lambda m: _written(m[0]), unicodedata.normalize("NFC", source)
    )


def _written(character: str) -> str:
    if character in _SPACES:
        return _SPACES[character]
    if character in _SYMBOLS:
        return rf"\ensuremath{{{_SYMBOLS[character]}}}"
    if "α" <= character <= "ω" or character in "ΓΔΘΞΠΣΥΦΨΩ":
        name = unicodedata.name(character).split()[-1]
        return rf"\ensuremath{{\{name.lower() if character.islower() else name.title()}}}"
    simpler = "".join(
        c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c)
    )
    if place := re.match(r"<(sub|super)>", unicodedata.decomposition(character)):
        return rf"\text{place[1]}script{{{printable(simpler)}}}"
    if simpler.isspace():
        return " "
    if simpler != character:  # lualatex has more accents
        return rf"\ifPDFTeX {printable(escaped(simpler))}\else {character}\fi{{}}"
    warnings.warn(
        f"Les polices de LaTeX n’ont pas le caractère « {character} » : il devient « ? ». "
        "Remplacez-le, ou choisissez --format pdf.",
        MecaWarning,
        stacklevel=2,
    )
    return "?"
