"""Printing a benchmark's figures as Markdown, beside their targets."""


def table(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)


class Targets:
    def __init__(self):
        self._rows, self._missed = [], False

    def at_least(self, what, value, target):
        self._add(what, value, f"≥ {target}", value >= target)

    def at_most(self, what, value, target):
        self._add(what, value, f"≤ {target}", value <= target)

    def note(self, what, value):
        self._add(what, value, "", True)

    def report(self):
        """Print them, and return whether any was missed."""
        if self._rows:
            table(["Measure", "Measured", "Target"], self._rows)
        return self._missed

    def _add(self, what, value, target, met):
        self._rows.append([what, f"{value:.3g}", target + ", missed" * (not met)])
        self._missed |= not met
