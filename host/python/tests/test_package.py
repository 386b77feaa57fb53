"""What the wheel installs, and the manual's examples."""

import re
import subprocess
import sys
from collections.abc import Callable
from importlib import metadata, resources
from pathlib import Path

import tinyeki


def test_the_wheel_has_its_types_and_the_command(command: Callable[[str], str]) -> None:
    package = resources.files("tinyeki")
    assert (package / "py.typed").is_file() and (package / "_native.pyi").is_file()
    assert command("--version").split() == ["tinyeki", metadata.version("tinyeki")]
    assert tinyeki.__version__ == metadata.version("tinyeki")

    script = Path(sys.executable).with_name("tinyeki")
    assert subprocess.check_output([script, "init", "rod"], text=True) == command("init rod")
    failed = subprocess.run([script, "train"], capture_output=True, text=True, check=False)
    assert failed.returncode == 2 and "--output" in failed.stderr


def test_the_manuals_examples_run(project: Path) -> None:
    page = (project / "docs/python.md").read_text()
    names: dict[str, object] = {}
    for block in re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        exec(block, names)  # noqa: S102
    result = names["result"]
    assert isinstance(result, tinyeki.Estimate) and result.status == "converged"
