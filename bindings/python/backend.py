"""How pip builds the package (PEP 517). It needs no Python package, and so no network.

CMake builds the library and lays the package out, and this puts that folder in a wheel.
"""
import base64
import hashlib
import io
import os
import re
import subprocess
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
VERSION = re.findall(r"project\(lamstar VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text(encoding="utf-8"))[0]
NAME = f"{PROJECT['name']}-{VERSION}"
# cffi loads the library, so one wheel serves every version of Python.
TAG = f"py3-none-{re.sub('[-.]', '_', sysconfig.get_platform())}"


def _metadata() -> bytes:
    fields = [("Metadata-Version", "2.1"), ("Name", PROJECT["name"]), ("Version", VERSION),
              ("Summary", PROJECT["description"]), ("License", PROJECT["license"]["text"]),
              ("Requires-Python", PROJECT["requires-python"]),
              *(("Requires-Dist", dependency) for dependency in PROJECT["dependencies"])]
    return "".join(f"{name}: {value}\n" for name, value in fields).encode()


def _package() -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as build:
        subprocess.run(["cmake", "-S", ROOT, "-B", build, "-DLAMSTAR_PROGRAM=OFF", "-DLAMSTAR_MPI=OFF",
                        "-DLAMSTAR_INSTALL=OFF"], check=True)
        subprocess.run(["cmake", "--build", build, "--target", "lamstar_python", "--parallel", str(os.cpu_count() or 1)],
                       check=True)
        top = Path(build, "python")
        return {path.relative_to(top).as_posix(): path.read_bytes() for path in sorted(top.rglob("*")) if path.is_file()}


def _record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    """Writes the wheel, and returns its name."""
    info = f"{NAME}.dist-info"
    files = {**_package(), f"{info}/METADATA": _metadata(), f"{info}/LICENSE": (ROOT / "LICENSE").read_bytes(),
             f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: lamstar\nRoot-Is-Purelib: false\nTag: {TAG}\n".encode()}
    files[f"{info}/RECORD"] = ("".join(_record(*file) for file in files.items()) + f"{info}/RECORD,,\n").encode()
    name = f"{NAME}-{TAG}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Writes an archive of the files that git tracks, and returns its name."""
    tracked = subprocess.check_output(["git", "-C", ROOT, "ls-files", "-z"], text=True).split("\0")[:-1]
    name = f"{NAME}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz", format=tarfile.PAX_FORMAT) as archive:
        for path in tracked:
            archive.add(ROOT / path, f"{NAME}/{path}")
        entry = tarfile.TarInfo(f"{NAME}/PKG-INFO")
        entry.size = len(_metadata())
        archive.addfile(entry, io.BytesIO(_metadata()))
    return name
