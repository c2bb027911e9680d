"""A workbook gives the weights that its user sees in it, or a question."""

import datetime
import re
import zipfile

import openpyxl
import pytest

from plrgui.core import InputError
from plrgui.core.support import workbooks
from plrgui.core.weights.reading.as_weights import with_files_read
from plrgui.core.weights.reading.tables.columns import ColumnQuestionError
from tests.core.weights.test_table_columns import WEIGHTS, from_file

ROWS = [("name", "weight"), ("a", 0.3), ("b", 0.1), ("c", 0.6)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "t.xlsx"


def book_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, change(xml))


def test_the_first_sheet_of_a_workbook_opens(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet["B1"] = "Pilot, second try"
    rows = [("name", "S1", "ST"), ("x3", 0.5, 0.6), ("x1", 0.2, 0.3), ("x2", 1e-5, 0.1)]
    for line, cells in enumerate(rows, 3):
        for place, cell in enumerate(cells, 2):
            sheet.cell(line, place, cell)
    book.create_sheet().append([9, 9, 9])
    book.active = 1
    book.save(path := tmp_path / "t.xlsx")
    assert from_file(path).gammas.tolist() == WEIGHTS
    assert from_file(path, "[S1]").gammas.tolist() == [0.2, 1e-5, 0.5]
    sheet["D5"] = None
    book.save(path)
    with pytest.raises(InputError, match=r"Line 5 .* empty"):
        from_file(path)


def test_other_archives_are_refused(tmp_path):
    openpyxl.Workbook().save(path := tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="nothing on its first sheet"):
        from_file(path)
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    book.create_sheet().append(WEIGHTS)
    book.save(path)
    with pytest.raises(InputError, match="no numbers on its first sheet"):
        from_file(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        from_file(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("w.csv", "1\n2\n3")
    with pytest.raises(InputError, match=r"not an \.xlsx workbook"):
        from_file(path)


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_hidden_sheets_are_passed_over(path, state):
    book = book_of(ROWS)
    hidden = book.create_sheet("old", 0)
    hidden.append([9, 9, 9])
    hidden.sheet_state = state
    book.active = 1
    book.save(path)
    assert from_file(path).gammas.tolist() == WEIGHTS


def test_a_row_of_no_height_is_hidden_too(path):
    book_of([*ROWS[:2], ("dropped", 0.9), *ROWS[2:]]).save(path)
    rewrite(path, lambda xml: xml.replace('<row r="3"', '<row r="3" ht="0" customHeight="1"'))
    with pytest.raises(ColumnQuestionError, match="hidden row 3"):
        from_file(path)


@pytest.mark.parametrize("columns", [slice(0, 2), slice(1, 2)])
def test_a_hidden_row_is_asked_about(path, columns):
    book = book_of([row[columns] for row in (*ROWS[:2], ("dropped", 0.9), *ROWS[2:])])
    book.active.row_dimensions[3].hidden = book.active.row_dimensions[9].hidden = True
    book.save(path)
    with pytest.raises(ColumnQuestionError, match=r"hidden row 3\. .*\[visible\].*\[all\]"):
        from_file(path)
    assert from_file(path, "[visible]").gammas.tolist() == WEIGHTS
    assert from_file(path, "[weight][all]").gammas.tolist() == [0.3, 0.9, 0.1]
    with pytest.raises(ColumnQuestionError) as raised:
        with_files_read(f"pod: @{path} | 1")
    assert raised.value.is_about_orders


def test_a_hidden_column_is_asked_about_only_if_it_matters(path):
    book = book_of([("a", "old", "b", "c"), (0.3, 0.9, 0.1, 0.6)])
    book.active.column_dimensions["B"].hidden = True
    book.save(path)
    with pytest.raises(ColumnQuestionError, match="hidden column B"):
        from_file(path)
    assert from_file(path, "[visible]").gammas.tolist() == WEIGHTS
    book = book_of([(*row, x) for row, x in zip(ROWS, ("sd", 7.5, 2.5, 1.5), strict=True)])
    book.active.column_dimensions["C"].hidden = True
    book.save(path)
    assert from_file(path).gammas.tolist() == WEIGHTS


@pytest.mark.parametrize(
    "rows",
    [
        [("name", "weight"), ("a", 1), ("b", "=B2/2"), ("c", "=B3/2")],
        [("S1", "mu"), (0.3, "=A2*2"), (0.1, "=A3*2"), (0.6, "=A4*2")],
        [("=1",), (0.3,), (0.1,), (0.6,)],
    ],
)
@pytest.mark.parametrize("stored", ["", "0"])
def test_formulas_without_values_are_named(path, rows, stored):
    book_of(rows).save(path)
    rewrite(path, lambda xml: re.sub("<v ?/>|<v></v>", f"<v>{stored}</v>", xml))
    with pytest.raises(InputError, match=r"formulas with no stored values.* save it again"):
        from_file(path)


def test_formulas_that_are_computed_or_unused_do_no_harm(path):
    book_of([*ROWS[:3], ("c", "=B2*2"), ("Total", 1, "=1")]).save(path)
    rewrite(path, lambda xml: re.sub("<v ?/>|<v></v>", "<v>0.6</v>", xml, count=1))
    assert from_file(path).gammas.tolist() == WEIGHTS


@pytest.mark.parametrize("cell", ["#DIV/0!", datetime.date(2024, 1, 2), True])
def test_errors_and_dates_are_no_weights(path, cell):
    book_of([("weight",), (cell,), (0.3,), (0.1,), (0.6,)]).save(path)
    with pytest.raises(InputError, match="Line 2 "):
        from_file(path)


def test_only_cells_that_hold_something_count(path, monkeypatch):
    book = book_of(ROWS)
    for number in range(1, 300):
        book.active.cell(number, 16_384).number_format = "0.00"
    book.save(path)
    monkeypatch.setattr(workbooks, "MOST_CELLS", 8)
    assert from_file(path).gammas.tolist() == WEIGHTS
    monkeypatch.setattr(workbooks, "MOST_CELLS", 7)
    with pytest.raises(InputError, match="too large a workbook"):
        from_file(path)


def test_strict_open_xml(path):
    book_of(ROWS).save(path)
    usual = r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
    rewrite(path, lambda xml: re.sub(usual, r"purl.oclc.org/ooxml/\1/", xml))
    assert from_file(path).gammas.tolist() == WEIGHTS


def test_a_password_is_told_from_an_old_workbook(path):
    path.write_bytes(start := b"\xd0\xcf\x11\xe0" + bytes(508))
    with pytest.raises(InputError, match="old Excel workbook"):
        from_file(path)
    path.write_bytes(start + "EncryptedPackage".encode("utf-16-le"))
    with pytest.raises(InputError, match="protected by a password"):
        from_file(path)
