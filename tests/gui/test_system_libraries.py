import re
import shutil
import subprocess
import sys
from pathlib import Path

import PySide6
import pytest

from gui import system_libraries
from gui.system_libraries import DRAWING, FONT, PRINTING, WAYLAND, X11, advice, obstacle

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Qt brings all that it needs")
QT = Path(PySide6.__file__).parent / "Qt"
ALWAYS_THERE = re.compile(r"ld-linux|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so")


def asked_of_the_system(path):
    listing = subprocess.run(["readelf", "-d", path], capture_output=True, text=True, check=True).stdout
    for name in re.findall(r"NEEDED.*\[(.+)]", listing):
        if (QT / "lib" / name).exists():
            yield from asked_of_the_system(QT / "lib" / name)
        elif not ALWAYS_THERE.match(name):
            yield name


@pytest.mark.skipif(not shutil.which("readelf"), reason="needs binutils")
@pytest.mark.parametrize(
    ("part", "needs"),
    [
        ("lib/libQt6Widgets.so.6", DRAWING),
        ("plugins/platforms/libqoffscreen.so", DRAWING),
        ("plugins/platforms/libqxcb.so", DRAWING + X11),
        ("plugins/platforms/libqwayland*.so", DRAWING + WAYLAND),
        ("plugins/printsupport/*.so", DRAWING + PRINTING),
    ],
)
def test_the_lists_hold_all_that_qt_links_to(part, needs):
    asked = {name for path in QT.glob(part) for name in asked_of_the_system(path)}
    assert asked
    assert asked <= {need.name for need in needs}


def test_only_the_platform_in_use_needs_its_libraries(monkeypatch):
    monkeypatch.setattr(system_libraries, "_loads", lambda name: name != "libxcb-cursor.so.0")
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert obstacle() is None
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    assert "This computer lacks libxcb-cursor.so.0." in obstacle()


@pytest.mark.parametrize(
    ("manager", "ending"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends fonts-dejavu-core libegl1"),
        ("dnf", "sudo dnf install -y 'libEGL.so.1()(64bit)' dejavu-sans-fonts"),
        ("pacman", "sudo pacman -S --needed --noconfirm libglvnd ttf-dejavu"),
        ("another", "with the system's package manager."),
    ],
)
def test_the_advice_fits_the_package_manager(manager, ending, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: name == manager)
    assert advice([DRAWING[0], FONT]).endswith(ending)
