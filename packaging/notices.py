"""The licence texts that the packaged application must carry."""

import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, PackageNotFoundError, distribution
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_LICENCE = re.compile(r"LICEN[CS]E|COPYING|NOTICE", re.IGNORECASE)


def dependencies() -> list[Distribution]:
    """The installed packages that the product needs, directly or not. pip is left out of the application."""
    wanted = list(tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"])
    found: dict[str, Distribution] = {}
    while wanted:
        requirement, _, condition = wanted.pop().partition(";")
        try:
            package = distribution(re.split(r"[^\w.-]", requirement)[0])
        except PackageNotFoundError:  # it is for another platform or Python
            continue
        if package.name not in (*found, "pip") and not re.search("extra|python_version *<", condition):
            found[package.name] = package
            wanted += package.requires or []
    return sorted(found.values(), key=lambda package: package.name.casefold())


def licence_files(libraries: Iterable[Path]) -> dict[str, Path]:
    """The files by their place in the application. `libraries` are the binary files that it carries."""
    packages = [*dependencies(), distribution("pyinstaller")]
    versions = ROOT / "build" / "versions.txt"
    lines = [f"Python {sys.version.split()[0]}", *(f"{package.name} {package.version}" for package in packages)]
    versions.write_text("\n".join(lines) + "\n", encoding="utf-8")
    files = {path.name: path for path in (ROOT / "LICENSE", ROOT / "THIRD-PARTY-NOTICES.md", versions)}
    files |= {f"Qt/{path.name}": path for path in (ROOT / "packaging" / "licences" / "Qt").iterdir()}
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        files |= {f"Python/{path.name}": path for path in Path(folder).glob("LICENSE.txt")}
    for package in packages:
        for file in package.files or []:
            if file.parts[0].endswith(".dist-info") and _LICENCE.search(str(file)):
                place = "/".join(file.parts[1:]).removeprefix("licenses/")
                files[f"{package.name}/{place}"] = Path(file.locate())
    files |= {f"system/{path.parent.name}.txt": path for path in _debian_notices(libraries)}
    return {f"licences/{name}": path for name, path in files.items()}


def _debian_notices(libraries: Iterable[Path]) -> Iterator[Path]:
    names = [f"*/{path.name}" for path in libraries if path.is_relative_to("/lib") or path.is_relative_to("/usr/lib")]
    if names and shutil.which("dpkg"):
        owners = subprocess.run(["dpkg", "--search", *names], capture_output=True, text=True, check=False).stdout
        for line in owners.splitlines():
            yield from Path("/usr/share/doc", line.partition(":")[0]).glob("copyright")
