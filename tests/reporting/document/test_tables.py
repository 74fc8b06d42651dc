"""Cells are written before any renderer sees them."""

import pytest

from uspcal.language import speaking
from uspcal.reporting.document import Column, Document, Total
from uspcal.reporting.document.tables import Table


def test_numbers_are_written_by_their_column_and_in_the_active_language():
    table = Table("", [Column("a"), Column("b", "amount")], [("x", 1.5), ("y", None), Total(("z", 2))])
    with speaking("fr"):
        assert table.written_columns() == [["x", "y", "z"], ["1,50", "–", "2,00"]]
    assert table.totals == [False, False, True]
    assert [column.alignment for column in table.columns] == ["left", "right"]


def test_a_ragged_table_is_refused():
    with pytest.raises(ValueError, match="needs 2 cells"):
        Document().table("", [Column("a"), Column("b")], [["only one"]])
