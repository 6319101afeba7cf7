"""Packs the finished build as pip's backend does, and uses it outside the checkout."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import kerf


def test_the_manual_runs_from_an_installed_wheel(root, tmp_path):
    build = Path(kerf.__file__).parents[3]
    backend = runpy.run_path(root / "python/backend/kerf_build.py")
    wheel = tmp_path / backend["pack_wheel"](build, tmp_path)
    site = tmp_path / "site"

    def run(*command):
        environment = {**os.environ, "PYTHONPATH": str(site)}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    run(sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--target", site, wheel)
    shutil.copy(root / "cases/examples/circle.toml", tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    code = "\n".join([*blocks, "print(kerf.__file__)"])
    assert run(sys.executable, "-W", "error", "-c", code).endswith(f"{site}/kerf/__init__.py\n")
    assert "hu-wang-table-6.1" in run(site / "bin/kerf", "list")
    assert (site / "kerf/py.typed").exists() and (site / "kerf/_core.pyi").exists()


def test_the_source_distribution_can_be_configured(root, tmp_path):
    backend = runpy.run_path(root / "python/backend/kerf_build.py")
    shutil.unpack_archive(tmp_path / backend["build_sdist"](tmp_path), tmp_path)
    configure = ["cmake", "-S", backend["NAME"], "-B", "build", "-DKERF_PYTHON=ON",
                 f"-DPython_EXECUTABLE={sys.executable}"]
    subprocess.run(configure, cwd=tmp_path, check=True, stdout=subprocess.DEVNULL)
    assert (tmp_path / backend["NAME"] / "pyproject.toml").exists()
