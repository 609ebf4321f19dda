"""Any text, as LaTeX that compiles without a package. pandas escapes only some of ASCII."""

import re
import unicodedata

_SPECIAL = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # at the start of a row, these two would belong to the \\ before it
    "*": "{*}",
    "\N{MINUS SIGN}": "$-$",
}
# LaTeX has commands for these; the other Greek letters look like Latin ones.
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
# What LaTeX's default encoding sets as it is typed.
_TYPED = re.compile(r"[ -~°±µ·²³À-ÏÑ-Ýß-ïñ-ýÿ]")


def escape(text: object) -> str:
    return "".join(map(_character, unicodedata.normalize("NFC", str(text))))


def _character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if _TYPED.match(character):
        return character
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.title() if character.isupper() else name.lower()}$"
    plain = unicodedata.normalize("NFKC", character)
    if plain == character:
        return f"{{[}}U+{ord(character):04X}]"
    form = unicodedata.decomposition(character).partition(" ")[0]
    command = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}.get(form, "")
    return f"{command}{{{escape(plain)}}}"
