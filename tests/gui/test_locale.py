from datetime import datetime

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtTest import QTest

from core.plant import TABLES, build_plant, words
from core.plant.schema import SETTINGS, setting_of
from core.sheets.typing_in import parse_cell
from gui import formats
from gui.cell_text import text_to_edit, text_to_read, typing_style
from gui.prompts.fields import MomentField
from tests.gui.driving import bakery, open_page, press, type_text


@pytest.fixture(autouse=True)
def usual_notation_afterwards():
    yield
    words.use_notation(words.Notation())


def live_in(locale):
    QLocale.setDefault(QLocale(locale))
    words.use_notation(formats.notation())


@pytest.mark.parametrize(
    ("locale", "number", "moment", "due"),
    [
        ("en_GB", "1,234.5", "Tue 5 Jan 06:00", "05/01/2027 06:00 (30 h)"),
        ("en_US", "1,234.5", "Tue Jan 5 06:00", "1/5/2027 06:00 (30 h)"),
        ("de_DE", "1.234,5", "Di. 5. Jan. 06:00", "05.01.2027 06:00 (30 h)"),
    ],
)
def test_sentences_and_cells_follow_the_locale(qapp, locale, number, moment, due):
    live_in(locale)
    plant = build_plant(bakery())
    assert (words.number(1234.5), formats.number(1234.5), words.moment(plant, 30)) == (number, number, moment)
    assert text_to_read(TABLES["orders"].columns["due"], 30, typing_style(), plant.settings.start) == due


def test_hours_beyond_any_date_are_shown_as_they_are(qapp):
    assert text_to_read(TABLES["orders"].columns["due"], 1e9, typing_style(), datetime(2027, 1, 4)) == "1,000,000,000 h"


@pytest.mark.parametrize("locale", ["en_US", "de_DE", "fr_FR", "sv_SE", "hu_HU", "ja_JP", "ko_KR", "ar_EG", "bg_BG"])
def test_a_date_that_is_offered_for_editing_reads_back_the_same(qapp, locale):
    live_in(locale)
    setting, when, style = SETTINGS["start"], datetime(2027, 3, 4, 6, 30), typing_style()
    assert parse_cell(setting, text_to_edit(setting, when, style), style) == when


@pytest.mark.parametrize(("locale", "typed"), [("de_DE", "03.02.2027 06:00"), ("en_US", "2/3/2027 06:00")])
def test_settings_take_and_show_dates_as_the_locale_writes_them(window, desk, locale, typed):
    live_in(locale)
    field = open_page(desk, "settings").entries["start"].field
    field.setFocus()
    press("Ctrl+A")
    type_text(f"{typed}\n")
    assert (setting_of(window.document.tables, "start"), field.text()) == (datetime(2027, 2, 3, 6), typed)


@pytest.mark.parametrize(
    ("locale", "typed"),
    [
        ("de_DE", "11.02.2027 06:30"),
        ("de_DE", "11.2.2027 6:30"),
        ("en_GB", "110220270630"),
        ("en_US", "2/11/2027 06:30"),
        ("sv_SE", "2027-02-11 06:30"),
    ],
)
def test_a_moment_is_typed_as_it_is_written(qtbot, locale, typed):
    live_in(locale)
    qtbot.addWidget(field := MomentField(plant := build_plant(bakery()), 0))
    field.setSelectedSection(field.sectionAt(0))
    QTest.keyClicks(field, typed)
    assert plant.date_of(field.hours) == datetime(2027, 2, 11, 6, 30)
