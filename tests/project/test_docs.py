"""Runs the examples in README.md and docs/.

A page's `sh`, `console` and `python` blocks run in order, in a folder that holds samples/, firmware_ref/ and
benchmarks/. Python blocks share their variables. Of a `console` block, the lines after "$ " run, and must
print the other lines. With VQEMBED_UPDATE_DOCS=1, what they print is written into the page instead.
A comment on the line above a block changes that:

    <!-- not run: the reason -->
    <!-- needs: arm-none-eabi-gcc qemu-system-arm -->
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest

import vqembed
from vqembed.schemes import SCHEMES
from vqembed.training import TRAINERS

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(
    r"^(?: *<!-- (?P<rule>not run|needs): (?P<detail>[^\n]+) -->\n+)?"
    r" *```(?P<language>\w*)\n(?P<code>.*?)^ *```$",
    re.MULTILINE | re.DOTALL,
)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*\n)", re.MULTILINE)


@dataclass
class Example:
    line: int
    is_python: bool
    code: str
    needs: list[str]
    output: str | None = None


def examples_in(text):
    examples = []
    for block in BLOCK.finditer(text):
        language, code = block["language"], textwrap.dedent(block["code"])
        if block["rule"] == "not run" or language not in ("sh", "bash", "console", "python"):
            continue
        output = None
        if language == "console":
            code, output = "".join(COMMAND.findall(code)), COMMAND.sub("", code)
        needs = block["detail"].split() if block["rule"] else []
        examples.append(
            Example(text.count("\n", 0, block.start("code")) + 1, language == "python", code, needs, output)
        )
    return examples


def pages_with_examples():
    for page in PAGES:
        if examples := examples_in(page.read_text("utf-8")):
            # A process for each command is slow, so pages with commands run on one Python only.
            is_quick = all(example.is_python and not example.needs for example in examples)
            yield pytest.param(page, examples, id=page.name, marks=() if is_quick else pytest.mark.toolchain)


@pytest.fixture
def like_a_clone(tmp_path, monkeypatch):
    """Enter a folder where `vqembed` and `python` are those under test."""
    for name in ("samples", "firmware_ref", "benchmarks"):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, tmp_path / name)
    programs = tmp_path / ".venv/bin"
    programs.mkdir(parents=True)
    for name, arguments in {"vqembed": "-m vqembed", "python": "", "python3": ""}.items():
        (programs / name).write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} {arguments} "$@"\n')
        (programs / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(programs), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(Path(vqembed.__file__).parent.parent))
    monkeypatch.chdir(tmp_path)


def check_output(page, example, printed):
    if os.environ.get("VQEMBED_UPDATE_DOCS"):
        last = example.code.splitlines(keepends=True)[-1]
        text = page.read_text("utf-8").replace(f"{last}{example.output}```", f"{last}{printed}```")
        page.write_text(text, "utf-8")
    else:
        assert printed == example.output, f"{page.name}:{example.line}"


@pytest.mark.parametrize(("page", "examples"), list(pages_with_examples()))
def test_the_examples_run(page, examples, like_a_clone, require_tools):
    variables = {"__name__": "example"}
    for example in examples:
        if not all(map(shutil.which, example.needs)):
            continue
        if example.is_python:
            exec(compile("\n" * (example.line - 1) + example.code, page, "exec"), variables)
        else:
            require_tools("bash")
            shell = ["bash", "-euo", "pipefail", "-c", example.code]
            done = subprocess.run(shell, stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
            assert done.returncode == 0, f"{page.name}:{example.line}: {done.stderr.decode()}"
            if example.output is not None:
                check_output(page, example, (done.stderr + done.stdout).decode())
    require_tools(*(tool for example in examples for tool in example.needs))


def test_blocks_are_found_by_their_language_and_comment():
    text = (
        "```sh\nfirst\n```\n<!-- not run: it installs -->\n```sh\nsecond\n```\n```c\nthird\n```\n"
        "<!-- needs: gcc make -->\n```console\n$ fourth\noutput\n```\n  ```python\n  fifth\n  ```\n"
    )
    assert examples_in(text) == [
        Example(2, False, "first\n", []),
        Example(13, False, "fourth\n", ["gcc", "make"], "output\n"),
        Example(17, True, "fifth\n", []),
    ]


@pytest.mark.parametrize(
    "page", [*PAGES, ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name
)
def test_links_lead_to_files_and_headings_that_exist(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings], file


@pytest.mark.parametrize(
    ("page", "headers"),
    [
        ("reference/c-reference.md", ["include/vqe.h", "include/vqe_config.h", "include/vqe_formats.h"]),
        ("guides/lvgl.md", ["ports/lvgl/vqe_lvgl.h"]),
        ("guides/fonts.md", ["include/vqe_font.h"]),
    ],
)
def test_the_c_pages_name_all_that_the_headers_offer(page, headers):
    code = "".join((ROOT / "firmware_ref" / name).read_text("utf-8") for name in headers)
    names = set(re.findall(r"\b(?:vqe|VQE)_\w+", re.sub(r"(?s)/\*.*?\*/", "", code)))
    private = r"_(bits|input|output|block|stage|scheme|layer|LAYERS|CONST|H|BY|FOLDER|APPLY)$"
    private += r"|LAYOUT|MARK|vqe_config_"
    documented = set(re.findall(r"\w+", (ROOT / "docs" / page).read_text("utf-8")))
    assert {name for name in names - documented if not re.search(private, name)} == set()


def test_the_python_page_names_every_option_and_choice():
    text = (ROOT / "docs/reference/python.md").read_text("utf-8")
    options = [option for owner in (*SCHEMES.values(), *TRAINERS.values()) for option in owner.options]
    options = [option for option in options if option.name != "pixel_format"]  # c-reference.md has those.
    words = {word for option in options for word in (option.name, *(f'"{each}"' for each in option.choices))}
    assert {word for word in words if f"`{word}`" not in text} == set()
