"""The colours of the window, light and dark, and its style sheet."""

from dataclasses import asdict, dataclass
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from resources import FOLDER


@dataclass(frozen=True, slots=True, kw_only=True)
class Theme:
    window: str
    paper: str
    stripe: str
    line: str
    ink: str
    muted: str
    faint: str
    accent: str
    selected: str
    good: str
    warning: str
    warning_wash: str
    error: str
    error_wash: str


LIGHT = Theme(
    window="#F3F5F8", paper="#FFFFFF", stripe="#F7F9FB", line="#D9DEE5", ink="#1C2430", muted="#5F6B7A",
    accent="#1F5FBF", selected="#DAE7FA", good="#1B7F4B", warning="#9A6200", warning_wash="#FFF3D6",
    error="#C62828", error_wash="#FDE4E2", faint="#A9B3C0",
)  # fmt: skip
DARK = Theme(
    window="#22272E", paper="#191D23", stripe="#1E232A", line="#39414C", ink="#E4E8EE", muted="#9AA5B3",
    accent="#3D7EDB", selected="#29405F", good="#5CC98C", warning="#E8B04A", warning_wash="#40351B",
    error="#FF6E66", error_wash="#4A2524", faint="#5D6877",
)  # fmt: skip
ICONS = FOLDER / "icons"
# These read on both themes, so that icons need not be made again when the theme changes.
GREY, RED, AMBER = "#78859A", "#E0483F", "#D08C10"
APPEARANCES = {"System": Qt.ColorScheme.Unknown, "Light": Qt.ColorScheme.Light, "Dark": Qt.ColorScheme.Dark}

_SHEET = """
QToolBar {{ border: 0; spacing: 3px; padding: 3px 6px; background: {window}; }}
QMenuBar {{ background: {window}; }}
QToolBar#main {{ border-bottom: 1px solid {line}; }}
QMainWindow::separator, QSplitter::handle {{ background: {line}; width: 1px; height: 1px; }}
QDockWidget::title {{ background: {window}; padding: 5px 8px; }}
QDockWidget {{ titlebar-close-icon: url("{icons}/close.svg"); }}
QDockWidget::close-button {{ border: 0; background: transparent; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QStatusBar {{ border-top: 1px solid {line}; color: {muted}; }}
QStatusBar::item {{ border: 0; }}
QTabWidget::pane {{ border: 0; border-top: 1px solid {line}; }}
QTabBar::tab {{ padding: 7px 12px; border: 0; border-bottom: 2px solid transparent; color: {muted}; }}
QTabBar::tab:selected {{ color: {ink}; border-bottom-color: {accent}; }}
QTabBar::tab:focus {{ background: {selected}; }}
QTableView, QTreeView, QScrollArea, QTextBrowser {{ border: 0; }}
QTableView, QTreeView {{ selection-background-color: {selected}; selection-color: {ink}; }}
QTableView {{ gridline-color: {line}; }}
TableView::item, ListingGrid::item {{ padding: 0 3px; }}
QHeaderView {{ background: {window}; }}
QHeaderView::section, QTableCornerButton::section {{ background: {window}; color: {muted}; padding: 3px 6px;
    border: 0; border-right: 1px solid {line}; border-bottom: 1px solid {line}; }}
QTreeView#navigator {{ background: {window}; }}
QStatusBar QLabel {{ color: {muted}; padding-right: 6px; }}
QTreeView#navigator::item {{ padding: 3px; }}
QTreeView#navigator::item:selected {{ background: {selected}; color: {ink}; }}
QScrollBar {{ background: {window}; border: 0; }}
QAbstractScrollArea::corner {{ background: {window}; border: 0; }}
QScrollBar:horizontal {{ height: 12px; }}
QScrollBar:vertical {{ width: 12px; }}
QScrollBar::handle {{ background: {faint}; border-radius: 3px; margin: 3px; }}
QScrollBar::handle:horizontal {{ min-width: 28px; }}
QScrollBar::handle:vertical {{ min-height: 28px; }}
QScrollBar::handle:hover {{ background: {muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked {{ width: 12px; height: 12px;
    border: 1px solid {muted}; background: {paper}; }}
QCheckBox::indicator:checked {{ width: 12px; height: 12px; border: 1px solid {accent}; background: {accent};
    image: url("{icons}/tick.svg"); }}
QCheckBox::indicator:checked:disabled {{ border-color: {faint}; background: {faint}; }}
QRadioButton::indicator:checked {{ width: 6px; height: 6px; border: 4px solid {accent}; border-radius: 7px;
    background: white; }}
QLineEdit {{ border: 1px solid {faint}; border-radius: 2px; padding: 2px; background: {paper}; }}
QLineEdit:focus {{ border-color: {accent}; }}
QLineEdit:disabled {{ border-color: {line}; background: {window}; }}
#qt_calendar_navigationbar {{ background: {selected}; }}
#qt_calendar_navigationbar QToolButton {{ color: {ink}; }}
#qt_calendar_navigationbar QToolButton::menu-indicator {{ image: none; }}
#qt_calendar_prevmonth {{ qproperty-icon: url("{icons}/before.svg"); }}
#qt_calendar_nextmonth {{ qproperty-icon: url("{icons}/after.svg"); }}
QCheckBox {{ min-height: 1.3em; }}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
QProgressBar {{ border: 0; background: {line}; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 3px; }}
[role="primary"] {{ background: {accent}; color: white; border: 0; border-radius: 5px; padding: 7px 14px;
    font-weight: 600; }}
[role="primary"]:hover, [role="primary"]:focus {{ background: #1A4F9F; }}
[role="primary"]:disabled {{ background: {line}; color: {muted}; }}
[role="card"] {{ background: {paper}; border: 1px solid {line}; border-radius: 7px; padding: 8px 12px;
    text-align: left; }}
[role="card"]:hover, [role="card"]:focus {{ border-color: {accent}; background: {selected}; }}
[role="title"] {{ font-size: 20pt; font-weight: 600; }}
[role="heading"], QLabel#figure {{ font-size: 12pt; font-weight: 600; }}
[role="strong"] {{ font-weight: 600; }}
[role="muted"] {{ color: {muted}; }}
[role="good"] {{ color: {good}; font-weight: 600; }}
[role="warning"] {{ color: {warning}; font-weight: 600; }}
[role="error"] {{ color: {error}; font-weight: 600; }}
[role="guide"] {{ background: {selected}; padding: 10px; }}
[role="warning-banner"] {{ background: {warning_wash}; }}
[role="error-banner"] {{ background: {error_wash}; }}
"""


def theme() -> Theme:
    """The colours in force. Read them when painting, and a widget follows a change of theme."""
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def apply_theme(appearance: str) -> None:
    application = cast(QApplication, QApplication.instance())
    hints = application.styleHints()
    hints.setColorScheme(APPEARANCES.get(appearance, Qt.ColorScheme.Unknown))
    dark = appearance == "Dark" or (appearance != "Light" and hints.colorScheme() == Qt.ColorScheme.Dark)
    colours = DARK if dark else LIGHT
    sheet = _SHEET.format(icons=ICONS.as_posix(), **asdict(colours))
    if sheet != application.styleSheet():
        application.setPalette(_palette(colours))
        application.setStyleSheet(sheet)


def tint(colour: str, alpha: int) -> QColor:
    tinted = QColor(colour)
    tinted.setAlpha(alpha)
    return tinted


def _palette(colours: Theme) -> QPalette:
    palette, role = QPalette(QColor(colours.window), QColor(colours.window)), QPalette.ColorRole
    for colour, roles in (
        (colours.paper, (role.Base, role.ToolTipBase)),
        (colours.stripe, (role.AlternateBase,)),
        (colours.ink, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (colours.muted, (role.PlaceholderText,)),
        ("#FFFFFF", (role.HighlightedText,)),
        (colours.accent, (role.Accent, role.Highlight, role.Link)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(colours.muted, 150))
    return palette
