"""Text as LaTeX that pdflatex compiles without further packages."""

import unicodedata

_GREEK_LETTERS = "αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
_GREEK_NAMES = """alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho
varsigma sigma tau upsilon varphi chi psi omega
Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"""
_MATH_COMMANDS = {
    **dict(zip(_GREEK_LETTERS, _GREEK_NAMES.split(), strict=True)),
    "ϵ": "epsilon",
    "ϕ": "phi",
    "µ": "mu",
    "×": "times",
    "÷": "div",
    "·": "cdot",
    "±": "pm",
    "∞": "infty",
    "≈": "approx",
    "≤": "leq",
    "≥": "geq",
    "≠": "neq",
    "→": "to",
    "√": "surd",
    "…": "ldots",
}
_REPLACEMENTS = {
    **{sign: f"$\\{name}$" for sign, name in _MATH_COMMANDS.items()},
    # These Greek letters look like Latin ones, and so have no command.
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # or the \\ before a row would take them
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "−": "$-$",
    **{sign: f"$^{plain}$" for sign, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-", strict=True)},
    "€": r"\texteuro{}",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
}
_ACCENTED = "ĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž°"


def to_latex(text: str) -> str:
    one_line = " ".join(text.split())
    return "".join(map(_character, unicodedata.normalize("NFC", one_line)))


def _character(sign: str) -> str:
    """pdflatex stops at a character that its fonts lack, so that one is written by its number."""
    if sign in _REPLACEMENTS:
        return _REPLACEMENTS[sign]
    is_ascii = " " <= sign <= "~"
    is_western = "À" <= sign <= "ÿ" and sign not in "ÐÞðþ"
    if is_ascii or is_western or sign in _ACCENTED:
        return sign
    return f"(U+{ord(sign):04X})"
