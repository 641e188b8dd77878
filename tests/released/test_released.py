"""What a release offered is still there. Additions are free; the recorded files never change."""

import importlib
import itertools
import json
import pkgutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import vqembed
from support import interface
from support.interface import SENTINEL
from vqembed.firmware.sources import public_header

HERE = Path(__file__).parent
RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(HERE.glob("*.json"))}
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")

# Helpers that a release had and the manual never named, whose work is now done in another way.
DELETED = {
    *("arduino_properties", "cmake_lists", "Config", "read_with_includes", "has_picture_signature"),
    *("steps_and_prices", "frames_of", "roomiest_file", "roomiest_settings", "with_parts", "stand_ins"),
    *("encoding_options", "Shades", "write_export", "encoding_flags"),
}

# The scheme numbers and built-in codebooks that decoders of 0.1.0 have.
FIELD_SCHEMES = {"msvq": 0, "vq": 1, "hybrid": 2, "mrvq": 3, "multilevel": 4}
FIELD_CODEBOOKS = {
    "msvq": 0xFB6C4E7B,
    "vq": 0x4F80FC5E,
    "hybrid": 0x4F80FC5E,
    "mrvq": 0xA45D6668,
    "multilevel": None,
}


@pytest.fixture(params=RELEASES)
def released(request):
    return RELEASES[request.param]


@pytest.fixture
def logo(astronaut):
    pixels = np.dstack([astronaut[100:137, 200:245], astronaut[:37, :45, 0]])
    return np.ascontiguousarray(pixels)


def keeps_default(old, new):
    """A default may become a sentinel. The tests of behaviour below see that it then means the same."""
    return new in (old, SENTINEL)


def broken_calls(old, new):
    """Return the parameters through which a call that suited `old` can fail with `new`."""
    places = {name: place for place, (name, *_) in enumerate(new)}
    kinds = {kind for _, kind, *_ in new}
    broken = []
    for place, (name, kind, *default) in enumerate(old):
        if kind.startswith("VAR_"):
            fits = kind in kinds
        elif name in places:
            _, new_kind, *new_default = new[places[name]]
            fits = new_kind in (kind, "POSITIONAL_OR_KEYWORD")
            fits &= kind not in POSITIONAL or places[name] == place
            fits &= not default or (bool(new_default) and keeps_default(*default, *new_default))
        else:
            fits = False
        broken += [] if fits else [name]
    added = [each for each in new if each[0] not in [name for name, *_ in old]]
    return broken + [name for name, kind, *default in added if not default and not kind.startswith("VAR_")]


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        (lambda a, b=1, *, c="x", **rest: 0, []),
        (lambda a, b=1, more=2, *, c=None, d=3, **options: 0, []),
        (lambda b, a, *, c="x", **rest: 0, ["a", "b"]),
        (lambda a, *, b=1, c="y", **rest: 0, ["b", "c"]),
        (lambda a, b=1, *, d: 0, ["c", "rest", "d"]),
    ],
)
def test_the_check_of_signatures_tells_additions_from_breaks(new, broken):
    old = interface.parameters(lambda a, b=1, *, c="x", **rest: 0)
    assert broken_calls(old, interface.parameters(new)) == broken


def test_modules_import_from_their_paths_with_what_they_gave(released):
    assert list(released["members"]) == released["modules"]
    for path, names in released["members"].items():
        module = importlib.import_module(path)
        assert sys.modules[module.__name__] is module
        assert {name for name in names if not hasattr(module, name)} <= DELETED, path


def test_old_paths_give_the_same_objects_in_a_new_process():
    program = """
import pickle, vqembed, vqembed.tables.vq
from vqembed.schemes import exact_forms
assert vqembed.codebook.Codebook is vqembed.Codebook is pickle.loads(b"cvqembed.codebook\\nCodebook\\n.")
assert vqembed.tables.vq is vqembed.bitstream.tables.vq and exact_forms is vqembed.schemes.exact.forms
assert not hasattr(vqembed, "nothing")
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_what_counts_as_deleted_is_nowhere():
    """Only the reader of LVGL's files has a name that once meant something else."""
    members = [names for path, names in interface.members().items() if ".readers.lvgl" not in path]
    assert not DELETED & {name for names in members for name in names}


def test_python_calls_still_fit(released):
    for path, old in released["names"].items():
        assert broken_calls(old, interface.parameters(pkgutil.resolve_name(path))) == [], path


def test_options_take_what_they_took(released):
    current = interface.options()
    for name, old in released["options"].items():
        new = current[name]
        assert new["type"] == old["type"] and keeps_default(old["default"], new["default"]), name
        assert set(old["choices"]) <= set(new["choices"]), name
        if new["limits"]:
            assert new["limits"][0] <= old["limits"][0] and old["limits"][1] <= new["limits"][1], name


def test_flags_take_what_they_took(released):
    current = interface.flags()
    for name, old in released["flags"].items():
        new = current[name]
        assert new["takes_value"] == old["takes_value"] and new["repeats"] >= old["repeats"], name
        assert new["required"] <= old["required"] and keeps_default(old["default"], new["default"]), name
        assert not new["choices"] or set(old["choices"]) <= set(new["choices"]), name
    commands = {name.split()[0] for name in released["flags"]}
    added = [name for name in current.keys() - released["flags"].keys() if name.split()[0] in commands]
    assert [name for name in added if current[name]["required"]] == []


@pytest.mark.parametrize("with_verify", [False, pytest.param(True, marks=pytest.mark.toolchain)])
def test_json_keeps_its_keys(released, with_verify, tmp_path, monkeypatch, require_tools):
    monkeypatch.chdir(tmp_path)
    lines = [line for line in released["json_keys"] if not line.startswith("verify")]
    if with_verify:
        require_tools("cc")
        lines = [lines[0], *(line for line in released["json_keys"] if line not in lines)]
    for line, keys in interface.json_keys(lines).items():
        assert set(released["json_keys"][line]) - set(keys) == set(), line


def test_released_calls_give_files_that_devices_in_the_field_read(command, logo):
    Image.fromarray(logo).save("logo.png")
    Image.fromarray(logo).save("pillow.vqe")
    command("encode", "logo.png", "-o", "command.vqe")
    by_default = [
        *(Path(name).read_bytes() for name in ("pillow.vqe", "command.vqe")),
        vqembed.encode(logo),
        vqembed.encode(np.zeros((8, 8), np.uint8)),
        *vqembed.share_budget([logo], 2000),
    ]
    named = [(name, vqembed.encode(logo, scheme=name)) for name in FIELD_SCHEMES]
    for name, data in [*(("msvq", data) for data in by_default), *named]:
        assert data[:5] == b"VQE\x01" + bytes([FIELD_SCHEMES[name]])
        assert vqembed.info(data).codebook_id == FIELD_CODEBOOKS[name]
    command("export", "logo.png", "-o", "by_flags")
    vqembed.firmware.export({"logo": by_default[1]}, "by_default")
    assert Path("by_flags/pictures.c").read_text() == Path("by_default/pictures.c").read_text()


def c_checks(released):
    """Return C that compiles only if every declaration is as it was."""
    conditions = [f"{name} == {value}" for name, value in released["constants"].items()]
    conditions += [f"_Generic(&{name}, {kind}: 1)" for name, kind in released["functions"].items()]
    for name in released["formats"]:
        conditions += [f"_Generic(&{name}, const vqe_format *: 1)", f"VQE_SIZE({name}, 8, 8) >= 8"]
    for name, fields in released["structures"].items():
        conditions.append(f"sizeof({name}) > 0")
        conditions += [f"_Generic((({name} *)0)->{field}, {kind}: 1)" for kind, field in fields]
        offsets = [f"offsetof({name}, {field})" for _, field in fields]
        conditions += [f"{first} < {second}" for first, second in itertools.pairwise(offsets)]
    includes = '#include "vqe.h"\n#include "vqe_font.h"\n'
    return includes + "".join(f'_Static_assert({each}, "");\n' for each in conditions)


@pytest.mark.toolchain
def test_a_released_c_program_compiles_and_draws(released, logo, tmp_path, require_tools):
    require_tools("cc")
    data = vqembed.encode(logo, chroma="420")
    folder = vqembed.firmware.export({"logo": data}, tmp_path / "pictures").folder
    (folder / "vqe_font.h").write_text(public_header("vqe_font.h"))
    (tmp_path / "declarations.c").write_text(c_checks(released))
    sources = [HERE / "program.c", tmp_path / "declarations.c", *folder.glob("*.c")]
    flags = ["-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror", f"-I{folder}"]
    subprocess.run(["cc", *flags, *sources, "-o", tmp_path / "program"], check=True)

    drawn = subprocess.run([tmp_path / "program"], check=True, stdout=subprocess.PIPE).stdout
    pixels = vqembed.decode(data)
    plain = vqembed.to_panel(pixels, "rgb565")
    assert drawn == 2 * plain + vqembed.to_panel(pixels, "rgb565", dither=True, blend_over=bytes(len(plain)))
