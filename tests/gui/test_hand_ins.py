"""A student's CSV file, after a spreadsheet has saved it again."""

import pytest

import hivefront as hf
from hivefront_gui.model.homework import read_results

HEADER = "homework,student,seed,question,kind,answer,result"
ROWS = "Week 1,A,7,1,scout,5,right\nWeek 1,A,7,2,elite,B,wrong\n"


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\n{ROWS}".replace(",", "\t"),
        f"{HEADER.title()}\n  \n{ROWS}".replace(",", " ; "),
        f"{HEADER}\n{ROWS}".replace("\n", ",\n"),
        "result,answer,kind,question,seed,student,homework\n"
        "right,5,scout,1,7,A,Week 1\nwrong,B,elite,2,7,A,Week 1\n",
    ],
)
def test_separators_spaces_capitals_and_the_order_of_columns_do_not_matter(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    table, remarks = read_results(tmp_path)
    assert table[1] == ("A", "Week 1", 1, 2, "right", "wrong") and not remarks


def test_a_row_without_its_result_is_refused(tmp_path):
    (tmp_path / "a.csv").write_text(f"{HEADER}\n{ROWS}".replace(",wrong", ""))
    with pytest.raises(hf.InputError):
        read_results(tmp_path)
