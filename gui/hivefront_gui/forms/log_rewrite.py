"""Adding `log = true` to variables in a problem's text, and leaving the rest as it was typed."""

import re
from collections.abc import Collection

_VALUE = r"""(?:"[^"]*"|'[^']*'|[^\s,\[\]"']+)"""
_BOUNDS = re.compile(rf"\[\s*({_VALUE})\s*,\s*({_VALUE})\s*,?\s*\]")
_ENTRY = re.compile(r"""\s*["']?(\w+)["']?\s*=\s*""")
_HEADING = re.compile(r"\s*\[\s*([^\]]*?)\s*\]")


def with_log_scales(text: str, names: Collection[str]) -> str:
    """Change the variables that are declared on one line. Indexed ones are named x1, x2, …"""
    lines = text.split("\n")
    in_variables = False
    for number, line in enumerate(lines):
        if heading := _HEADING.match(line):
            in_variables = heading[1].lower() == "variables"
        elif in_variables and (entry := _ENTRY.match(line)):
            value = line[entry.end() :]
            first_name = f"{entry[1]}1" if re.search(r"\bcount\s*=", value) else entry[1]
            if first_name in names:
                lines[number] = entry[0] + _with_log(value)
    return "\n".join(lines)


def _with_log(value: str) -> str:
    if bounds := _BOUNDS.match(value):
        return f"{{ min = {bounds[1]}, max = {bounds[2]}, log = true }}{value[bounds.end() :]}"
    if re.search(r"\blog\s*=\s*false", value):
        return re.sub(r"(\blog\s*=\s*)false", r"\1true", value, count=1)
    return re.sub(r"^(\{[^{}#]*?)\s*\}", r"\1, log = true }", value)
