"""How each of Forager's kinds of move is explained. Kernels name a rule by its position."""

from hivefront.algorithms.rules import Rule

_rules: list[Rule] = []


def _add(text: str, formula: str, operands: tuple[str, ...]) -> int:
    """Add a rule, and return its position."""
    _rules.append(Rule(text, formula, operands))
    return len(_rules) - 1


# The line search of employed bees.
NEAR_RULE = _add("It probes {variable}, a short step h away.", "x + h", ("x", "h"))
FAR_RULE = _add("It probes {variable} far away, to find a better valley.", "x + h", ("x", "h"))
PARABOLA_RULE = _add(
    "It moves {variable} to the lowest point of the parabola through its last tries.",
    "x + h",
    ("x", "h"),
)

# Onlookers. These three must follow one another, since `onlookers.py` counts from the first.
DIFFERENCE_RULE = _add(
    "Member m moves by the difference of its neighbours. For {variable}:",
    "m + φ*(a - b)",
    ("m", "φ", "a", "b"),
)
MIXING_RULE = _add(
    "Member m takes about half of a neighbour's variables, and a step h in {variable}.",
    "m + h",
    ("m", "h"),
)
MUTATION_RULE = _add("It changes {variable} of member m by a step h.", "m + h", ("m", "h"))

# Scouts.
HOP_RULE = _add("It hops from isolated member m along {variable}.", "m + h", ("m", "h"))
TREND_RULE = _add(
    "It follows the trend from b through isolated member m. For {variable}:",
    "m + φ*(a - b)",
    ("m", "φ", "a", "b"),
)

# Onlookers, while the model is used.
SCREENED_RULE = _add(
    "A model picks one of many steps from member m. For {variable}:", "m + h", ("m", "h")
)

# The swarm.
_SUBPROBLEM = "Its subproblem is one weighting of the objectives."
FOLLOWING_RULE = _add(
    _SUBPROBLEM + " It moves towards guide g, and by the difference of a and b. For {variable}:",
    "x + F*(g - x + a - b)",
    ("x", "F", "g", "a", "b"),
)
BORROWING_RULE = _add(
    _SUBPROBLEM + " It takes some variables from near guide g. For {variable}:",
    "g + F*(a - b)",
    ("g", "F", "a", "b"),
)
CROSSING_RULE = _add(
    _SUBPROBLEM + " It takes half of a guide's variables, and a step h in {variable}.",
    "x + h",
    ("x", "h"),
)

# Onlookers, if a variable's bounds span decades.
FACTOR_RULE = _add(
    "The bounds of {variable} span decades, so member m moves by a factor r.", "m*r", ("m", "r")
)

RULES = tuple(_rules)
