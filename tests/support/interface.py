"""Describes what a version of vqembed offers to programs. Run it once for each release, on that release:

PYTHONPATH=CHECKOUT python tests/support/interface.py > tests/released/VERSION.json
"""

import contextlib
import importlib
import inspect
import io
import json
import os
import re
import tempfile
from pathlib import Path

import click
import numpy as np
from PIL import Image

import vqembed
from vqembed import cli
from vqembed.firmware.sources import FIRMWARE_REF
from vqembed.schemes import SCHEMES
from vqembed.training import TRAINERS

# The modules that the manual names. The others keep their paths, and may change inside.
DOCUMENTED = (vqembed, vqembed.firmware, vqembed.metrics, vqembed.reference)
SENTINEL = "a value that stands for not given"

# In this order, each finds the files that it needs.
JSON_COMMANDS = (
    "encode in.png -o in.vqe",
    "encode missing.png -o missing.vqe",
    "decode in.vqe -o out.png",
    "info in.vqe",
    "train in.png --scheme vq --size 16 -o own.vqb",
    "info own.vqb",
    "export in.vqe -o pictures",
    "compare in.png -o report.html",
    "conformance -o vectors",
    "verify in.vqe",
)


def modules():
    root = Path(vqembed.__file__).parent
    paths = (path.relative_to(root.parent).with_suffix("") for path in root.rglob("*.py"))
    return sorted(".".join(path.parts).removesuffix(".__init__") for path in paths)


def members():
    """The functions and classes that each module defines or lists."""

    def given_by(module):
        own = [
            name
            for name, item in vars(module).items()
            if callable(item) and getattr(item, "__module__", None) == module.__name__
        ]
        listed = [name for name in getattr(module, "__all__", []) if callable(getattr(module, name))]
        return sorted(name for name in {*own, *listed} if not name.startswith("_"))

    return {name: given_by(importlib.import_module(name)) for name in modules()}


def documented_names():
    """Each name both where the manual shows it and where it is defined."""
    found = {}
    for module in DOCUMENTED:
        own = [name for name, item in vars(module).items() if inspect.getmodule(item) is module]
        for name in getattr(module, "__all__", [name for name in own if not name.startswith("_")]):
            item = getattr(module, name)
            found[f"{module.__name__}.{name}"] = item
            if not inspect.ismodule(item):
                found[f"{item.__module__}.{name}"] = item
    for path, item in list(found.items()):
        if inspect.isclass(item):
            members = [name for name in vars(item) if not name.startswith("_")]
            found.update({f"{path}.{name}": getattr(item, name) for name in members})
    return found


def parameters(item):
    """Return each parameter's name, its kind, and its default if it has one."""
    if not callable(item) or (inspect.isclass(item) and issubclass(item, Exception)):
        return []
    return [
        [each.name, each.kind.name, *([] if each.default is each.empty else [plain(each.default)])]
        for each in inspect.signature(item).parameters.values()
    ]


def plain(default):
    return default if isinstance(default, bool | int | float | str) else SENTINEL


def options():
    owners = {**SCHEMES, **{f"train {name}": trainer for name, trainer in TRAINERS.items()}}
    return {
        f"{owner} {option.name}": {
            "type": option.type.__name__,
            "default": plain(option.default),
            "choices": list(option.choices),
            "limits": list(option.limits or ()),
        }
        for owner, declared in owners.items()
        for option in declared.options
    }


def flags():
    found = {}
    for name, command in {"vqembed": cli.vqembed, **cli.vqembed.commands}.items():
        for flag in command.params:
            is_argument = isinstance(flag, click.Argument)
            for spelling in ["arguments"] if is_argument else [*flag.opts, *flag.secondary_opts]:
                found[f"{name} {spelling}"] = {
                    "takes_value": is_argument or not flag.is_flag,
                    "repeats": flag.multiple or flag.nargs == -1,
                    "required": flag.required,
                    "default": plain(flag.default or None),
                    "choices": list(getattr(flag.type, "choices", ())),
                }
    return found


def json_keys(commands):
    """Run the commands in the current folder. Return the path and type of every value that each prints."""
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (32, 32, 3), np.uint8)).save("in.png")
    found = {}
    for line in commands:
        with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(io.StringIO()):
            cli.run([*line.split(), "--json"])
        records = [json.loads(text) for text in output.getvalue().splitlines()]
        found[line] = sorted({path for record in records for path in _paths(record, "")})
    return found


def _paths(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _paths(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _paths(item, f"{path}[]")
    else:
        yield f"{path}: {type(value).__name__}"


def c_declarations():
    """Read the public headers. What a comment calls private does not count, but for a structure's name."""
    text = "\n".join(path.read_text() for path in sorted((FIRMWARE_REF / "include").glob("*.h")))
    text = re.sub(r"/\* Private:.*?\*/\ntypedef struct \{.*?\} \w+;", "", text, flags=re.DOTALL)
    text = re.sub(r"/\* Private\. \*/\n(    .*\n)+", "", text)
    text = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)
    structures = {}
    for body, name in re.findall(r"typedef struct[ \w]*\{(.*?)\} (\w+);", text, re.DOTALL):
        lines = re.findall(r"([\w ]+ \**)(\w+(?:, \w+)*);", body)
        structures[name] = [[kind.strip(), field] for kind, names in lines for field in names.split(", ")]
    structures.update(vqe_decoder=[["vqe_info", "info"]], vqe_stream=[])
    functions = re.findall(r"^(?!typedef)([\w ]+ \*?)(vqe_\w+)(\([^)]*\));", text, re.MULTILINE)
    constants = re.findall(r"(VQE_\w+) = (-?\d+)", text) + re.findall(r"#define (VQE_\w+) (\d\d+)\n", text)
    formats = re.findall(r"extern const vqe_format (.*);", text)
    return {
        "functions": {name: " ".join(f"{kind}(*){rest}".split()) for kind, name, rest in functions},
        "structures": structures,
        "constants": {name: int(value) for name, value in constants},
        "formats": [name for line in formats for name in line.split(", ")],
    }


def describe():
    names = documented_names()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        keys = json_keys(JSON_COMMANDS)
        os.chdir(Path.home())
    return {
        "modules": modules(),
        "members": members(),
        "names": {path: parameters(item) for path, item in sorted(names.items())},
        "options": options(),
        "flags": flags(),
        "json_keys": keys,
        **c_declarations(),
    }


def _one_line_an_entry(section):
    if isinstance(section, list):
        return "[\n" + ",\n".join(f"  {json.dumps(item)}" for item in section) + "\n]"
    return "{\n" + ",\n".join(f'  "{key}": {json.dumps(item)}' for key, item in section.items()) + "\n}"


if __name__ == "__main__":
    print(
        "{" + ",\n".join(f'"{name}": {_one_line_an_entry(part)}' for name, part in describe().items()) + "}"
    )
