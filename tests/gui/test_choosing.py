"""The design that an engineer has chosen is kept, and leaves the window with its units."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

import hivefront as hf
from hivefront import files
from hivefront_gui.kit.widgets import line_height

ARM = """
[variables]
h = { min = 40, max = 200, unit = "mm" }
b = [20, 100]
[define]
load = { formula = 2000, unit = "N" }
stress = { formula = "6e3*load/(b*h^2)", unit = "MPa" }
[minimize]
mass = { formula = "b*h/100", unit = "kg" }
sag = "1e8/(b*h^3)"
[outputs]
stress = "stress"
"""


@pytest.fixture
def engineer(newcomer):
    problem = hf.problem_from_source({"kind": "formulas", "text": ARM})
    newcomer.explore.solve(hf.Setup.of(problem, "rmoabc", evaluations=2000))
    newcomer.settle()
    return newcomer


def test_a_workspace_keeps_the_filter_the_marks_and_the_selection(engineer, tmp_path):
    panel = engineer.explore.drawers.front
    engineer.type(panel.filter, "stress <= 30")
    engineer.type(panel.weights, "3 1")
    panel.knee.setChecked(True)
    panel.count.setValue(12)
    panel.table.selectRow(4)
    rows, labels = panel.chosen_rows().tolist(), panel.labels
    engineer.menu("Save Workspace As", tmp_path / "arm.hive")
    assert not engineer.window.isWindowModified()
    panel.table.selectRow(5)
    assert engineer.window.isWindowModified()

    engineer.close_all()
    engineer.launch()
    for _ in range(2):  # the second time, it replaces the same choice
        engineer.menu("Open", tmp_path / "arm.hive")
        engineer.settle()
        panel = engineer.explore.drawers.front
        assert panel.model.rowCount() == 12 and panel.filter.text() == "stress <= 30"
        assert (panel.chosen_rows().tolist(), panel.labels) == (rows, labels)
        assert [index.row() for index in panel.table.selectionModel().selectedRows()] == [4]
        assert not engineer.window.isWindowModified()


def test_an_export_has_its_units_and_reads_back(engineer, tmp_path):
    path = tmp_path / "front.csv"
    engineer.menu("Export the Front as CSV", path)
    assert path.read_text().splitlines()[0] == "h (mm),b,mass (kg),sag,stress (MPa)"
    engineer.click(engineer.explore.drawers.front.copy)
    assert QApplication.clipboard().text().startswith("h (mm)\tb\tmass (kg)")
    front, problem = engineer.settle().front, engineer.explore.setup.problem
    assert np.array_equal(files.read_front(path, problem), front.F)
    assert np.array_equal(files.read_designs(path, problem), front.X)


def test_slips_with_units_and_columns_are_explained(engineer):
    panel = engineer.explore.drawers.front
    engineer.type(panel.filter, "stres <= 30")
    assert "Did you mean stress?" in panel.error.text()
    engineer.type(panel.filter, "load <= 30")
    assert "names no column" in panel.error.text() and "outputs" in panel.error.text()
    with pytest.raises(hf.InputError, match="Line 1: Write the number alone"):
        hf.problem_from_source({"kind": "formulas", "text": "F = 2000 N"})
    for text in ("mu = 0,001", "d = { min = 0,5, max = 2 }"):
        with pytest.raises(hf.InputError, match="decimals with a point"):
            hf.problem_from_source({"kind": "formulas", "text": text})
    with pytest.raises(hf.InputError, match="for 50k, write 50e3"):
        hf.problem_from_source({"kind": "formulas", "text": "f = { min = 50k, max = 1e6 }"})

    engineer.menu("Your Own Problem")
    engineer.wait(lambda: "stress = 13.8889 MPa" in engineer.window.editor.trial.text())


def test_a_solved_problem_is_pinned_when_it_is_left(engineer):
    front = engineer.settle().front
    engineer.enter("seed", "2")
    assert not engineer.window.session.pinned
    engineer.enter("seed", "1")
    engineer.finish()
    engineer.choose("ZDT1")
    (run,) = engineer.window.session.pinned
    assert run.name == "My problem 1" and np.array_equal(run.recording.front.F, front.F)


def test_in_a_narrow_window_the_form_gives_way_to_the_table(engineer):
    form = engineer.explore.form
    engineer.window.resize(52 * line_height(), 560)
    engineer.wait(form.isHidden)
    engineer.press("Ctrl+L")
    assert form.isVisible()
    engineer.press("Ctrl+L")
    assert form.isHidden()
    engineer.window.resize(1366, 740)
    engineer.wait(form.isVisible)
