"""The build backend (PEP 517) with which pip makes a wheel of kerf. It needs only CMake.

KERF_CMAKE_ARGS holds further arguments for CMake, as it does for ./run.
"""

import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
VERSION = re.findall(r"project\(kerf VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
NAME = f"kerf-{VERSION}"
INTERPRETER = f"cp{sys.version_info.major}{sys.version_info.minor}"
PLATFORM = re.sub(r"[-.]", "_", sysconfig.get_platform())
TAG = f"{INTERPRETER}-{INTERPRETER}{sys.abiflags}-{PLATFORM}"
SOURCES = """CITATION.cff CMakeLists.txt LICENSE README.md cases cmake docs examples harness
    pyproject.toml python reference reports run solvers tests""".split()


def _metadata() -> str:
    fields = [
        ("Metadata-Version", "2.1"),
        ("Name", PROJECT["name"]),
        ("Version", VERSION),
        ("Summary", PROJECT["description"]),
        ("License", "BSD-3-Clause; the binaries link libraries under the GPL"),
        ("Requires-Python", PROJECT["requires-python"]),
        *(("Requires-Dist", dependency) for dependency in PROJECT["dependencies"]),
        ("Description-Content-Type", "text/markdown"),
    ]
    readme = Path(ROOT, PROJECT["readme"]).read_text(encoding="utf-8")
    return "".join(f"{name}: {value}\n" for name, value in fields) + "\n" + readme


def prepare_metadata_for_build_wheel(folder: str, config_settings: object = None) -> str:
    info = Path(folder, f"{NAME}.dist-info")
    info.mkdir(parents=True)
    scripts = "".join(f"{name} = {entry}\n" for name, entry in PROJECT["scripts"].items())
    (info / "entry_points.txt").write_text("[console_scripts]\n" + scripts)
    (info / "METADATA").write_text(_metadata(), encoding="utf-8")
    (info / "WHEEL").write_text(
        f"Wheel-Version: 1.0\nGenerator: kerf_build\nRoot-Is-Purelib: false\nTag: {TAG}\n"
    )
    shutil.copy(ROOT / PROJECT["license"]["file"], info)
    return info.name


def pack_wheel(build: str, folder: str, cmake: str = "cmake") -> str:
    """Makes a wheel in `folder` from a finished build, and returns its name."""
    name = f"{NAME}-{TAG}.whl"
    with tempfile.TemporaryDirectory() as stage:
        install = [cmake, "--install", build, "--component", "python", "--prefix", stage, "--strip"]
        subprocess.run(install, check=True, stdout=subprocess.DEVNULL)
        record = f"{prepare_metadata_for_build_wheel(stage)}/RECORD"
        lines = []
        # A file's date may be before 1980, which a zip file cannot hold.
        with zipfile.ZipFile(
            Path(folder, name), "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
        ) as wheel:
            for file in sorted(filter(Path.is_file, Path(stage).rglob("*"))):
                path, content = file.relative_to(stage).as_posix(), file.read_bytes()
                digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
                lines.append(f"{path},sha256={digest.decode()},{len(content)}\n")
                wheel.write(file, path)
            wheel.writestr(record, "".join(lines) + f"{record},,\n")
    return name


def build_wheel(folder: str, config_settings: object = None, metadata_folder: object = None) -> str:
    missing = "; see 'Installing' in docs/python.md for the packages that kerf needs"
    if not shutil.which("cmake"):
        sys.exit("kerf: there is no cmake" + missing)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # A build folder in the checkout, and the variables of ccache, share objects with ./run.
    environment = {
        "CMAKE_BUILD_PARALLEL_LEVEL": str(cores or 1),
        **({"CMAKE_GENERATOR": "Ninja"} if shutil.which("ninja") else {}),
        **os.environ,
        "CCACHE_BASEDIR": str(ROOT),
        "CCACHE_NOHASHDIR": "1",
    }
    parent = ROOT if os.access(ROOT, os.W_OK) else None
    with tempfile.TemporaryDirectory(prefix="build-wheel-", dir=parent) as build:
        configure = [
            "cmake", "-S", str(ROOT), "-B", build, "-DKERF_PYTHON=ON", "-DKERF_TESTS=OFF",
            f"-DPython_EXECUTABLE={sys.executable}",
            *shlex.split(os.environ.get("KERF_CMAKE_ARGS", "")),
        ]
        if subprocess.run(configure, env=environment).returncode != 0:
            sys.exit("kerf: could not configure" + missing)
        compile = ["cmake", "--build", build, "--target", "kerf_python"]
        if subprocess.run(compile, env=environment).returncode != 0:
            sys.exit("kerf: the build failed")
        return pack_wheel(build, folder)


def build_sdist(folder: str, config_settings: object = None) -> str:
    def without_caches(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
        return None if entry.name.endswith(("__pycache__", ".pytest_cache")) else entry

    name = f"{NAME}.tar.gz"
    with tarfile.open(Path(folder, name), "w:gz") as archive:
        for source in SOURCES:
            archive.add(ROOT / source, f"{NAME}/{source}", filter=without_caches)
        with tempfile.TemporaryDirectory() as scratch:
            info = prepare_metadata_for_build_wheel(scratch)
            archive.add(Path(scratch, info, "METADATA"), f"{NAME}/PKG-INFO")
    return name


def build_editable(*_: object, **__: object) -> str:
    sys.exit("kerf: there is no editable install; ./run python uses the sources of the checkout")
