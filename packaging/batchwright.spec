"""What goes into the packaged application. freeze.py runs this, having put icons and machine code in build/."""

import re
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.utils.hooks import copy_metadata

ROOT = Path(SPECPATH).parent  # noqa: F821
BUILD = ROOT / "build"
sys.path[:0] = [str(ROOT), str(ROOT / "packaging")]

from notices import licence_files  # noqa: E402

from core.project import SUFFIX  # noqa: E402
from core.version import VERSION  # noqa: E402

UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "Qml", "Quick", "Sql", "UiTools", "Xml")),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "pyqtgraph.jupyter", "numba.tests", "numba.testing", "numpy.f2py"),
    *("pip", "setuptools", "pytest", "_pytest", "hypothesis", "mypy", "pygments", "rich", "tkinter"),
    *("ssl", "_ssl", "_hashlib", "readline", "curses"),
]
UNUSED_FILES = re.compile(
    r"""
    pulp/solverdir/ | numba/np/ufunc/(omp|tbb)pool | opengl32sw | /translations/ | tzdata/zoneinfo/
    | Qt6?(EglFS|EglFs|Network|Pdf|Qml|Quick|VirtualKeyboard)
    | plugins/(egldeviceintegrations|generic|networkinformation|tls)/
    | q(eglfs|gtk3|linuxfb|minimal|vkkhrdisplay|vnc|tvirtualkeyboardplugin|gif|icns|pdf|tga|tiff|wbmp|webp)[^/]*$
    """,
    re.VERBOSE,
)
# Every Linux desktop has the other system libraries, and its own fit its drivers, themes and fonts.
CARRIED_LIBRARIES = re.compile(r"lib(python|sqlite3|ffi|bz2|lzma|expat|xcb-(?!glx|dri)|xkbcommon)")


def own_modules() -> list[str]:
    """All of them: plant types, methods and commands are loaded by name, which PyInstaller cannot follow."""
    sources = (path.relative_to(ROOT) for package in ("core", "gui") for path in (ROOT / package).rglob("*.py"))
    return [".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in sources]


def is_used(name: str, source: str, kind: str) -> bool:
    if sys.platform == "linux" and kind == "BINARY" and "/" not in name:
        return bool(CARRIED_LIBRARIES.match(name))
    return not UNUSED_FILES.search(Path(name).as_posix())


def windows_version():
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    texts = {
        "ProductName": "Batchwright",
        "FileDescription": "Batchwright",
        "ProductVersion": VERSION,
        "FileVersion": VERSION,
        "LegalCopyright": "The Batchwright authors",
    }
    english = info.StringTable("040904B0", [info.StringStruct(*text) for text in texts.items()])
    kids = [info.StringFileInfo([english]), info.VarFileInfo([info.VarStruct("Translation", [0x409, 1200])])]
    return info.VSVersionInfo(info.FixedFileInfo(filevers=numbers, prodvers=numbers), kids)


resources = [folder for folder in (ROOT / "resources").iterdir() if folder.is_dir() and folder.name != "__pycache__"]
analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    hiddenimports=own_modules(),
    excludes=UNUSED_MODULES,
    runtime_hooks=[str(ROOT / "packaging" / "start_up.py")],
    datas=[
        *((str(folder), f"resources/{folder.name}") for folder in resources),
        *((str(path), f"core/solvers/machine_code/{path.parent.name}") for path in BUILD.glob("solvers/*/*")),
        (str(ROOT / "docs"), "resources/manual"),
        *copy_metadata("numba"),
    ],
    # The machine code is found by a digest of these sources.
    module_collection_mode={"core.solvers": "pyz+py"},
)
binaries = [entry for entry in analysis.binaries if is_used(*entry)]
datas = [entry for entry in analysis.datas if is_used(*entry)]
datas += [(name, str(path), "DATA") for name, path in licence_files(Path(entry[1]) for entry in binaries).items()]
archive = PYZ(analysis.pure)


def program(name: str, **traits):
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, upx=False, **traits)


if sys.platform == "win32":
    # A Windows program has a console or has none, so the commands get a program of their own.
    looks = {"icon": str(BUILD / "batchwright.ico"), "version": windows_version()}
    programs = [program("batchwright", console=False, **looks), program("batchwright-cli", console=True, **looks)]
else:
    programs = [program("batchwright", console=sys.platform != "darwin")]
folder = COLLECT(*programs, binaries, datas, name="Batchwright", upx=False)

if sys.platform == "darwin":
    from PyInstaller.building.osx import BUNDLE

    project_type = "org.batchwright.project"
    BUNDLE(
        folder,
        name="Batchwright.app",
        icon=str(BUILD / "batchwright.icns"),
        bundle_identifier="org.batchwright.Batchwright",
        version=VERSION,
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Batchwright project",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [project_type],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": project_type,
                    "UTTypeDescription": "Batchwright project",
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": [SUFFIX.removeprefix(".")]},
                }
            ],
        },
    )
