"""Figures for papers: their size, their type and their colours."""

import itertools
import re
import xml.etree.ElementTree as ET
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from matplotlib import font_manager
from matplotlib.text import Text

import hivefront as hf
from hivefront.figures import COLOURS, NamedFront, front_figure, render_figure, save_figure
from hivefront.figures.scales import log_ticks, tick_labels

# Machado, Oliveira and Fernandes (2009), for linear RGB.
DEUTERANOPIA = [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]]
PROTANOPIA = [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]]
RGB_TO_XYZ = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]]


def figure_of(objectives, label="MOABC", **options):
    names = [f"power loss {number}" for number in range(objectives)]
    units = dict.fromkeys(names, "kW")
    problem = hf.Problem(lambda x: x, [0] * objectives, [1] * objectives, names, units=units)
    F = 10 ** np.random.default_rng(1).uniform(-9, -3, (40, objectives))
    F[:, 1] = np.linspace(12_000, 95_000, 40)
    return front_figure(problem, [NamedFront(label, F)], "After 500 evaluations.", **options)


def texts_of(svg):
    return [each.text for each in ET.fromstring(svg).findall(".//{*}text")]


@pytest.mark.parametrize(("objectives", "width"), [(2, "page"), (3, "column"), (9, "column")])
def test_a_figure_has_its_printed_width_and_all_its_text_within_it(objectives, width, monkeypatch):
    from matplotlib.figure import Figure

    extents = []
    savefig = Figure.savefig

    def measure(page, *arguments, **options):
        axes = page.axes[0]
        three = [axes.xaxis, axes.yaxis, *([axes.zaxis] if objectives == 3 else [])]
        labels = [axis.label for axis in three] + page.legends[0].findobj(Text)
        labels += axes.get_xticklabels() if objectives > 3 else []
        extents.extend(each.get_window_extent() for each in labels if each.get_text())
        assert all(page.bbox.contains(*box.min) and page.bbox.contains(*box.max) for box in extents)
        assert len(page.axes) == 1 and not axes.get_title()
        assert axes.get_window_extent().height > 0.25 * page.bbox.height
        savefig(page, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", measure)
    with matplotlib.rc_context({"savefig.bbox": "tight", "font.size": 30}):  # a user's own style
        svg = render_figure(figure_of(objectives, "_cost in $ and $ " * 4), "svg", width)
    points = float(ET.fromstring(svg).get("width").removesuffix("pt"))
    assert points / 72 * 25.4 == pytest.approx({"column": 80, "page": 164}[width], abs=0.1)
    assert extents and set(re.findall(rb"font-size: (\w+)", svg)) == {b"8px"}
    assert "_cost in $ and $" in " ".join(texts_of(svg))


def test_axes_have_units_and_powers_of_ten_and_the_caption_is_beside_the_figure(tmp_path):
    save_figure(figure_of(2), tmp_path / "fig 3.1.svg")
    texts = texts_of((tmp_path / "fig 3.1.svg").read_bytes())
    assert {"power loss 0 (kW)", "10⁻⁶", "40000", "MOABC"} <= set(texts)
    assert "500" not in "".join(texts)
    assert (tmp_path / "fig 3.1.caption.txt").read_text() == "After 500 evaluations.\n"
    awkward = replace(figure_of(2), caption="a_b: −5% × ε")
    save_figure(awkward, tmp_path / "fig.PDF")
    latex = (tmp_path / "fig.caption.tex").read_text()
    assert latex == r"a\_b: $-$5\% $\times$ $\varepsilon$" + "\n"
    with pytest.raises(hf.InputError, match="format of a figure"):
        save_figure(figure_of(2), tmp_path / "figure.docx")


def test_a_chinese_name_is_set_in_a_font_that_has_it():
    files = {entry.fname for entry in font_manager.fontManager.ttflist if "CJK" in entry.name}
    if not files:
        pytest.skip("needs a Chinese font")
    fonts = set(
        re.findall(rb"/BaseFont /\w+\+([\w-]+)", render_figure(figure_of(2, "蜂群"), "pdf"))
    )
    assert len(fonts) == 2 and not any(b"LastResort" in name for name in fonts)


def test_a_logarithmic_axis_has_three_or_more_distinct_ticks():
    random = np.random.default_rng(2)
    for low, decades in zip(
        random.uniform(-14, 9, 300), 10 ** random.uniform(-2, 1.3, 300), strict=True
    ):
        labels = tick_labels(log_ticks(10**low, 10 ** (low + decades)))
        assert 3 <= len(set(labels)) == len(labels) <= 8, (low, decades)


def perceived(colour, vision):
    """Return CIE L*a*b*."""
    rgb = np.array(matplotlib.colors.to_rgb(colour))
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = RGB_TO_XYZ @ np.clip(vision @ linear, 0, 1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", [np.eye(3), DEUTERANOPIA, PROTANOPIA])
def test_the_colours_of_runs_stay_apart(vision):
    from hivefront_gui.kit.theme import DARK, LIGHT

    assert LIGHT.series == COLOURS and len(DARK.series) == len(COLOURS)
    for theme in (LIGHT, DARK):
        seen = [perceived(each, vision) for each in (*theme.series, theme.archive, theme.canvas)]
        assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(seen, 2)) > 18
