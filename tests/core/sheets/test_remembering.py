from core.sheets import ImportMapping, KnownFiles, Merge, Source
from tests.plants import tables

PLANT = tables({}, products="product; Bread")


def source(text):
    return Source.of_texts("export", [line.split(",") for line in text.splitlines()])


def knowing(text, merge, known=None):
    return (known or KnownFiles()).including(source(text).read(ImportMapping(merge=merge), PLANT))


def test_a_file_is_known_by_its_headers_wherever_they_stand():
    known = knowing("Order,SKU,Qty\nA,Bread,1", Merge.UPDATE)
    assert known.mapping_for(source("Tuesday\nqty,SKU,Order,Price\n2,Bread,B,3")).merge == Merge.UPDATE
    assert known.mapping_for(source("Unit,Start,End\nOven,1,2")) is None


def test_a_grid_is_known_though_its_dates_move_on():
    known = knowing("SKU,2027-01-05\nBread,1", Merge.ADD)
    assert known.mapping_for(source("SKU,2027-01-06\nBread,1")).merge == Merge.ADD


def test_a_grid_says_nothing_of_a_list_with_the_same_first_header():
    assert knowing("SKU,2027-01-05\nBread,1", Merge.ADD).mapping_for(source("Order,SKU,Qty\nA,Bread,1")) is None


def test_the_latest_choice_takes_the_place_of_the_one_before():
    text = "Order,SKU,Qty\nA,Bread,1"
    known = knowing(text, Merge.ADD, knowing(text, Merge.UPDATE))
    assert (len(known.entries), known.mapping_for(source(text)).merge) == (1, Merge.ADD)


def test_entries_that_cannot_be_read_are_passed_over():
    text = "Order,SKU,Qty\nA,Bread,1"
    known = KnownFiles(["", "[1]", '[[1, [["sku"]]], "{"]', *knowing(text, Merge.ADD).entries])
    assert known.mapping_for(source(text)).merge == Merge.ADD
