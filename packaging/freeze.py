"""Builds the application for this platform into dist/, tries it, and wraps it. Run it as `python3 run.py package`."""

import os
import platform
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader
from start_up import PORTABLE_CODE

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
sys.path.insert(0, str(ROOT))

from core.plant import PlantType  # noqa: E402
from core.version import VERSION  # noqa: E402
from resources import FOLDER, examples  # noqa: E402

BUILD, DIST = ROOT / "build", ROOT / "dist"
APPLICATION = DIST / ("Batchwright.app" if sys.platform == "darwin" else "Batchwright")
COMMAND = APPLICATION / {"win32": "batchwright-cli.exe", "darwin": "Contents/MacOS/batchwright"}.get(
    sys.platform, "batchwright"
)
ICON = FOLDER / "icons" / "batchwright.svg"
RELEASE = f"Batchwright-{VERSION}-{platform.system().replace('Darwin', 'macOS')}-{platform.machine()}"


def main() -> None:
    BUILD.mkdir(exist_ok=True)
    draw_icons()
    compile_solvers()
    run(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", HERE / "batchwright.spec")
    if sys.platform == "linux":
        strip_python()
    try_examples()
    wrapped = {"win32": make_installer, "darwin": make_disk_image}.get(sys.platform, make_archive)()
    print(f"{APPLICATION}: {size(APPLICATION) / 1e6:.0f} MB\n{wrapped}: {size(wrapped) / 1e6:.0f} MB")


def draw_icons() -> None:
    for suffix, pixels in ((".ico", 256), (".icns", 1024)):
        drawing = QImageReader(str(ICON))
        drawing.setScaledSize(QSize(pixels, pixels))
        if not drawing.read().save(str(BUILD / f"batchwright{suffix}")):
            sys.exit(f"The icon could not be saved as {suffix}.")


def compile_solvers() -> None:
    """The application carries their machine code, so that its very first solve is at full speed."""
    shutil.rmtree(BUILD / "solvers", ignore_errors=True)
    run(sys.executable, "main.py", "prepare", BATCHWRIGHT_CACHE=str(BUILD), **PORTABLE_CODE)


def strip_python() -> None:
    """Some builds of Python carry debugging symbols. The wheels' libraries are left alone: stripping breaks some."""
    run("strip", "--strip-debug", *APPLICATION.glob("*/libpython*"), *APPLICATION.glob("*/*/lib-dynload/*.so"))


def try_examples() -> None:
    """Without Python on the path, it must solve and export an example of each plant type, and compile nothing."""
    largest_first = sorted(examples(), key=lambda example: size(example.folder), reverse=True)
    by_type = {example.plant_type: example for example in largest_first}
    if lacking := set(PlantType) - set(by_type):
        sys.exit(f"There is no example to try for: {', '.join(sorted(lacking))}.")
    with TemporaryDirectory() as scratch:
        for example in by_type.values():
            print(f"Trying {example.title}.", flush=True)
            plan = Path(scratch, "plan.xlsx")
            # Counting rounds makes a solve wait for the compiler, if it needs one.
            limits = ("--iterations=1", "--time-limit=120")
            run(COMMAND, "solve", example.folder, *limits, "--out", plan, PATH="", BATCHWRIGHT_CACHE=scratch)
            run(COMMAND, "check", example.folder, plan, PATH="")
        if Path(scratch, "solvers").exists():
            sys.exit("The application did not use the machine code that it carries.")


def make_archive() -> Path:
    for path in (*(HERE / "linux").iterdir(), ICON):
        shutil.copy(path, APPLICATION)
    archive = DIST / f"{RELEASE}.tar.gz"
    with tarfile.open(archive, "w:gz", compresslevel=6) as packed:
        packed.add(APPLICATION, APPLICATION.name)
    return archive


def make_installer() -> Path:
    compiler = shutil.which("iscc") or shutil.which("iscc", path=r"C:\Program Files (x86)\Inno Setup 6")
    if compiler is None:
        sys.exit(f"The application is in {APPLICATION}. Making its installer needs Inno Setup 6.")
    run(compiler, "/Q", f"/DVersion={VERSION}", f"/O{DIST}", f"/F{RELEASE}", HERE / "windows" / "installer.iss")
    return DIST / f"{RELEASE}.exe"


def make_disk_image() -> Path:
    image = DIST / f"{RELEASE}.dmg"
    run("hdiutil", "create", "-ov", "-volname", "Batchwright", "-srcfolder", APPLICATION, image)
    return image


def run(*command: str | Path, **variables: str) -> None:
    if subprocess.call(command, cwd=ROOT, env={**os.environ, **variables}):
        sys.exit(f"This failed: {' '.join(map(str, command))}")


def size(path: Path) -> int:
    return sum(part.lstat().st_size for part in (path, *path.rglob("*")))


if __name__ == "__main__":
    main()
