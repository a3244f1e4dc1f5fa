"""The grammar of a formula. The parser builds only the nodes listed under `Node`."""

import re
from collections.abc import Callable
from typing import NamedTuple

MAX_LENGTH = 20_000
MAX_NESTING = 40

NAME = re.compile(r"[^\W\d²³][^\W²³]*")
KEYWORDS = frozenset({"if", "else", "and", "or", "not", "for", "in"})
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+(?:_[0-9]{3})*(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?:(?:np|numpy|math|Math)\.(?=\w))?(?P<name>{NAME.pattern}(?:\.{NAME.pattern})?)"
    r"|(?P<sign>\*\*|[<>=!~]=|<>|&&|\|\||\.[.*/^]|[-+*/^%<>()\[\],:²³−–×·÷≤≥≠])|\S"
)
_SPELLINGS = {
    "**": "^",
    "−": "-",
    "×": "*",
    "·": "*",
    "÷": "/",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "–": "-",
    ".^": "^",
    ".*": "*",
    "./": "/",
    "~=": "!=",
    "<>": "!=",
    "&&": "and",
    "||": "or",
}
_HINTS = {
    "=": " To compare, write ==, <= or >=.",
    ";": " Separate arguments with commas, and write decimals with a point.",
    "$": " Use the names of variables, not of cells.",
}
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


class FormulaError(Exception):
    """`span` marks the characters at fault. `formula` names the formula, once that is known."""

    def __init__(self, message: str, span: tuple[int, int], formula: str | None = None) -> None:
        super().__init__(message)
        self.span = span
        self.formula = formula


class Node(NamedTuple):
    """A node of a formula's syntax tree.

    Attributes:
        kind: One of those below.
        span: Where it starts and ends in the formula's text.
        text: The number, or the name of the variable, function or counter.
        parts: Its children.
        signs: The operators between the parts of a chain or a comparison.

    The kinds, with their parts:
        number, name: none.
        index: the index.
        call: the arguments.
        chain, compare, and, or: the operands.
        power: the base and the exponent.
        negate, not: the operand.
        if: the condition, then the value for true, and for false.
        span: the first and the last number of a range.
        loop: the term, and what the counter runs over.
    """

    kind: str
    span: tuple[int, int]
    text: str = ""
    parts: tuple["Node", ...] = ()
    signs: tuple[str, ...] = ()


class _Token(NamedTuple):
    kind: str
    text: str
    span: tuple[int, int]


def parse(text: str, *, any_percent_is_modulo: bool = False) -> Node:
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"A formula may have at most {MAX_LENGTH:,} characters.", (0, 1))
    from_spreadsheet = re.match(r"\s*=(?!=)", text)
    tokens = _tokens(text.rstrip("; \t\n"), from_spreadsheet.end() if from_spreadsheet else 0)
    if not any_percent_is_modulo:
        _refuse_percentages(tokens)
    node = _FormulaParser(tokens).whole()
    if from_spreadsheet:
        _refuse_ambiguities(node, text)
    return node


def _refuse_percentages(tokens: list[_Token]) -> None:
    for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if token.text != "%":
            continue
        operand_follows = after.kind in ("number", "name") or after.text == "("
        touches_number = before.kind == "number" and before.span[1] == token.span[0]
        space_follows = after.span[0] > token.span[1]
        if not operand_follows or (touches_number and space_follows):
            message = "% could be a percentage or a remainder. Write 0.05 for 5%, or mod(a, b)."
            raise FormulaError(message, token.span)


def _refuse_ambiguities(node: Node, text: str) -> None:
    """Refuse the three things that mean one thing in a spreadsheet and another in mathematics."""
    last = node.parts[-1] if node.parts else node
    unbracketed_power = last.kind == "power" and not text[: last.span[0]].rstrip().endswith("(")
    if node.kind == "call" and node.text.lower() == "log":
        raise FormulaError("A spreadsheet's LOG has base 10. Write log10, or ln.", node.span)
    if node.kind in ("negate", "power") and unbracketed_power:
        message = "A spreadsheet reads -a^b as (-a)^b, and a^b^c as (a^b)^c. Add brackets."
        raise FormulaError(message, node.span)
    for part in node.parts:
        _refuse_ambiguities(part, text)


def _tokens(text: str, start: int) -> list[_Token]:
    tokens = []
    for match in _TOKEN.finditer(text, start):
        if match.lastgroup is None:
            hint = _HINTS.get(match[0], "")
            raise FormulaError(f"{match[0]!r} is not allowed in a formula.{hint}", match.span())
        kind = "sign" if match[0] in KEYWORDS else match.lastgroup
        word = match[match.lastgroup]
        tokens.append(_Token(kind, _SPELLINGS.get(word, word), match.span()))
    return [*tokens, _Token("end", "", (max(len(text) - 1, 0), len(text)))]


class _FormulaParser:
    """A recursive descent parser: one method for each level of precedence, loosest first."""

    def __init__(self, tokens: list[_Token]) -> None:
        self._tokens = tokens
        self._position = 0
        self._depth = 0

    def whole(self) -> Node:
        node = self._conditional()
        if self._next.kind != "end":
            raise self._unexpected()
        return node

    @property
    def _next(self) -> _Token:
        return self._tokens[self._position]

    def _take(self, *signs: str) -> str | None:
        """If the next token is one of these signs, move past it and return it."""
        if self._next.kind != "sign" or self._next.text not in signs:
            return None
        self._position += 1
        return self._tokens[self._position - 1].text

    def _expect(self, sign: str) -> None:
        if not self._take(sign):
            raise self._unexpected(sign)

    def _unexpected(self, wanted: str = "") -> FormulaError:
        token = self._next
        before = self._tokens[self._position - 1]
        if token.kind == "end":
            message = f"A {wanted!r} is missing." if wanted else "The formula is unfinished."
        elif token.kind in ("name", "number") or token.text == "(":
            message = f"An operator is missing between {before.text!r} and {token.text!r}."
        elif token.text == ":":
            message = "Unexpected ':'. For a part of x, write x(2:end), or x[i] for i in 2..5."
        elif token.text == "," and before.kind == "number":
            message = "Unexpected ','. Write decimals with a point."
        else:
            message = f"Unexpected {token.text!r}."
            if wanted:
                message += f" Expected {wanted!r}."
        return FormulaError(message, token.span)

    def _node(self, kind: str, start: int, *parts: Node, text: str = "") -> Node:
        return Node(kind, (start, self._tokens[self._position - 1].span[1]), text, parts)

    def _nested(self, level: Callable[[], Node]) -> Node:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise FormulaError(f"A formula may nest at most {MAX_NESTING} deep.", self._next.span)
        node = level()
        self._depth -= 1
        return node

    def _series(self, kind: str, signs: tuple[str, ...], operand: Callable[[], Node]) -> Node:
        """Parse operands with any of these signs between them."""
        parts = [operand()]
        between = []
        while sign := self._take(*signs):
            between.append(sign)
            parts.append(operand())
        if not between:
            return parts[0]
        return self._node(kind, parts[0].span[0], *parts)._replace(signs=tuple(between))

    def _conditional(self) -> Node:
        then = self._or()
        if not self._take("if"):
            return then
        condition = self._or()
        self._expect("else")
        return self._node("if", then.span[0], condition, then, self._nested(self._conditional))

    def _or(self) -> Node:
        return self._series("or", ("or",), self._and)

    def _and(self) -> Node:
        return self._series("and", ("and",), self._comparison)

    def _comparison(self) -> Node:
        start = self._next.span[0]
        if self._take("not"):
            return self._node("not", start, self._nested(self._comparison))
        return self._series("compare", _COMPARISONS, self._sum)

    def _sum(self) -> Node:
        return self._series("chain", ("+", "-"), self._product)

    def _product(self) -> Node:
        return self._series("chain", ("*", "/", "%"), self._signed)

    def _signed(self) -> Node:
        start = self._next.span[0]
        if sign := self._take("-", "+"):
            operand = self._nested(self._signed)
            return self._node("negate", start, operand) if sign == "-" else operand
        base = self._atom()
        if raised := self._take("²", "³"):
            exponent = self._node("number", start, text="2" if raised == "²" else "3")
            return self._node("power", start, base, exponent)
        if self._take("^"):
            return self._node("power", start, base, self._nested(self._signed))
        return base

    def _atom(self) -> Node:
        token = self._next
        start = token.span[0]
        if self._take("("):
            inner = self._nested(self._conditional)
            self._expect(")")
            return inner
        if token.kind not in ("number", "name") and token.text != "if":
            raise self._unexpected()
        self._position += 1
        if token.kind != "number" and self._take("("):
            if token.text.lower() == "pi" and self._take(")"):
                return self._node("name", start, text="pi")
            arguments = [self._nested(self._argument)]
            while self._take(","):
                arguments.append(self._nested(self._argument))
            self._expect(")")
            return self._node("call", start, *arguments, text=token.text)
        if token.kind == "name" and self._take("["):
            index = self._nested(self._conditional)
            self._expect("]")
            return self._node("index", start, index, text=token.text)
        if token.kind == "sign":
            raise self._unexpected("(")
        return self._node(token.kind, start, text=token.text)

    def _argument(self) -> Node:
        term = self._conditional()
        if self._take(":"):
            return self._node("span", term.span[0], term, self._conditional())
        if not self._take("for"):
            return term
        counter = self._next
        if counter.kind != "name":
            raise FormulaError("A name must follow 'for', as in: for i in 1..5", counter.span)
        self._position += 1
        self._expect("in")
        over = self._sum()
        if self._take(".."):
            over = self._node("span", over.span[0], over, self._sum())
        return self._node("loop", term.span[0], term, over, text=counter.text)
