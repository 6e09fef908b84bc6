"""What Qt needs from a Linux system, and how to install it. `run.py` reads this before any package is installed."""

import ctypes
import os
import shlex
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple


class Need(NamedTuple):
    """A library by its file name, and its package. dnf and zypper find a package by the file."""

    name: str
    apt: str
    pacman: str


# These follow `ldd` of the Qt libraries and platform plugins; a test holds them to it.
DRAWING = (
    Need("libEGL.so.1", "libegl1", "libglvnd"),
    Need("libGL.so.1", "libgl1", "libglvnd"),
    Need("libX11.so.6", "libx11-6", "libx11"),
    Need("libdbus-1.so.3", "libdbus-1-3", "dbus"),
    Need("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Need("libfreetype.so.6", "libfreetype6", "freetype2"),
    Need("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Need("libgthread-2.0.so.0", "libglib2.0-0", "glib2"),
    Need("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    Need("libz.so.1", "zlib1g", "zlib"),
    Need("libzstd.so.1", "libzstd1", "zstd"),
)
X11 = (
    Need("libX11-xcb.so.1", "libx11-xcb1", "libx11"),
    Need("libxcb.so.1", "libxcb1", "libxcb"),
    Need("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    Need("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    Need("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    Need("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    Need("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
    Need("libxcb-render.so.0", "libxcb-render0", "libxcb"),
    Need("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    Need("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    Need("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
    Need("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
    Need("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
    Need("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
    Need("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
    Need("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
)
WAYLAND = (
    Need("libwayland-client.so.0", "libwayland-client0", "wayland"),
    Need("libwayland-cursor.so.0", "libwayland-cursor0", "wayland"),
)
PRINTING = (Need("libcups.so.2", "libcups2", "libcups"),)
FONT = Need("a font", "fonts-dejavu-core", "ttf-dejavu")

_FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")
_RPM_FONTS = {"dnf": "dejavu-sans-fonts", "yum": "dejavu-sans-fonts", "zypper": "dejavu-fonts"}


def missing_needs() -> list[Need]:
    """All that the window could use here and does not find."""
    if sys.platform != "linux":
        return []
    has_font = any(any(Path(folder).expanduser().rglob("*.[ot]t[fc]")) for folder in _FONT_FOLDERS)
    return _missing((*DRAWING, *X11, *WAYLAND, *PRINTING)) + ([] if has_font else [FONT])


def obstacle() -> str | None:
    """Why Qt would abort on starting, which it does without a word that a planner could act on."""
    if sys.platform != "linux":
        return None
    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    if missing := _missing((*DRAWING, *{"xcb": X11, "wayland": WAYLAND}.get(platform, ()))):
        return f"The window cannot open. {advice(missing)}"
    if platform == "xcb" and not _reaches_x_server():
        return f"The window cannot open: the display {os.environ.get('DISPLAY', '')} does not answer."
    return None


def install_commands(needs: Iterable[Need]) -> list[list[str]]:
    """What root would run to install them; nothing where the package manager is not one that we know."""
    if shutil.which("apt-get"):
        return apt_commands(sorted({need.apt for need in needs}))
    if shutil.which("pacman"):
        return [["pacman", "-S", "--needed", "--noconfirm", *sorted({need.pacman for need in needs})]]
    for manager, font in _RPM_FONTS.items():
        if shutil.which(manager):
            return [[manager, "install", "-y", *(font if need is FONT else f"{need.name}()(64bit)" for need in needs)]]
    return []


def apt_commands(packages: Iterable[str]) -> list[list[str]]:
    return [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", *packages]]


def advice(needs: list[Need]) -> str:
    lacking = f"This computer lacks {', '.join(need.name for need in needs)}."
    if commands := install_commands(needs):
        return f"{lacking} To install what is missing:\n" + "".join(f"\n  sudo {shlex.join(line)}" for line in commands)
    return f"{lacking} Please install what is missing with the system's package manager."


def _missing(needs: Iterable[Need]) -> list[Need]:
    return [need for need in needs if not _loads(need.name)]


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _reaches_x_server() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # It stays open: a server whose last client leaves resets itself, and would turn Qt away meanwhile.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
