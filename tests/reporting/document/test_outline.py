"""Numbers, anchors and the choice among alternatives."""

import pytest

from uspcal.reporting.document import Axis, Chart, Column, Document
from uspcal.reporting.document.outline import settle, walk


def tables(*captions):
    doc = Document()
    for caption in captions:
        doc.table(caption, [Column("")], [["cell"]])
    return doc


def test_each_kind_of_block_has_its_own_count():
    doc = tables("first", "")
    doc.chapter("One")
    doc.section("Within")
    with doc.together():
        doc.subheading("Small")
        doc.figure("Chart", Chart(Axis(), Axis(), []))
    doc.annex("After")
    doc.section("Within")
    doc.table("second", [Column("")], [])
    numbers = [block.number for block in walk(settle(doc.blocks))]
    assert numbers == ["Table 1", "", "1", "1.1", "", "Figure 1", "A", "A.1", "Table 2"]


@pytest.mark.parametrize(("room", "shown"), [(3, "abc"), (2, "de"), (1, "f"), (0, "f")])
def test_the_first_version_that_fits_is_chosen_and_the_others_use_up_no_number(room, shown):
    doc = Document()
    doc.alternatives([tables(*"abc"), tables(*"de"), tables("f")])
    doc.table("z", [Column("")], [])
    settled = walk(settle(doc.blocks, lambda version: len(version) <= room))
    expected = [(caption, f"Table {number}") for number, caption in enumerate(shown + "z", 1)]
    assert [(table.caption, table.number) for table in settled] == expected


def test_an_anchor_used_twice_is_refused():
    doc = Document()
    doc.chapter("One", anchor="same")
    with doc.together():
        doc.table("", [Column("")], [], anchor="same")
    with pytest.raises(ValueError, match="'same' is used twice"):
        settle(doc.blocks)
