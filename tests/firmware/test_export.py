"""`export` and its command, short of compiling."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import vqembed
from support import harness
from support.exports import arrays_in
from support.harness import ROOT, encoded
from vqembed import VqeError
from vqembed.bitstream import container
from vqembed.firmware import export
from vqembed.firmware.ctext import comment_text
from vqembed.firmware.generate import choose_symbols
from vqembed.firmware.sources import public_header
from vqembed.schemes import SCHEMES


def small(variant="vq"):
    return encoded(variant, 21, 18)[0]


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


@pytest.fixture
def photos(tmp_path):
    (tmp_path / "in").mkdir()
    for name, channels in (("a-b.png", 3), ("größe.PNG", 1)):
        Image.fromarray(harness.photo(96, 64, channels)).save(tmp_path / "in" / name)
    (tmp_path / "in/1.vqe").write_bytes(small())


def test_names_become_readable_identifiers():
    names = ["1", "a-b", "A B", "new", "größe", "日本", "tables", "icons/x", "icons_x_width", "a_b_2"]
    expected = "1 a_b a_b_2 new grosse riben_cdcc tables_2 icons_x icons_x_width_2 a_b_2_2"
    assert choose_symbols("p", names) == [f"p_{word}" for word in expected.split()]


@given(
    st.lists(
        st.text('aA_1 ß日*/?\\"\n\0') | st.sampled_from(["a", "A", "a_work", "a_width", "unit_size", "a_2"]),
        max_size=8,
    )
)
def test_any_names_give_distinct_identifiers_and_harmless_comments(names):
    symbols = choose_symbols("p", names)
    macros = [symbol + suffix for symbol in symbols for suffix in ("", "_width", "_work_size", "_unit_size")]
    assert len({*macros, "p_unit_size"}) == len(macros) + 1
    assert all(re.fullmatch("p(_[a-z0-9]+)+", symbol) for symbol in symbols)
    assert not any(re.search(r'[^ -~]|[*/\\?"]', comment_text(name)) for name in names)


def test_pictures_and_schemes_share_their_tables(tmp_path):
    one = export({"a": small()}, tmp_path / "one")
    three = export({"a": small(), "b": small(), "c": small("hybrid")}, tmp_path / "three")
    assert (tmp_path / "three/pictures_tables.h").read_text().count("_codewords[") == 1
    assert one.table_bytes < three.table_bytes < one.table_bytes + 4096
    assert arrays_in(tmp_path / "three") == {
        "pictures_a": small(),
        "pictures_b": small(),
        "pictures_c": small("hybrid"),
    }


def test_only_what_the_pictures_need_is_exported(tmp_path):
    def config(**arguments):
        result = export(folder=tmp_path, **arguments)
        text = (tmp_path / "vqe_config.h").read_text()
        return set(re.findall(r"#define VQE_(\w+) 1", text)) - {"EFFECTS"}, "vqe_msvq.c" in result.files

    assert config(pictures={"a": small()}) == ({"PLANAR"}, False)
    assert config(pictures={"a": small("msvq-420")}, optimize="size") == ({"PLANAR", "COLOR", "SMALL"}, True)
    assert config(pictures={"a": small("msvq-alpha-restarts")}) == ({"PLANAR", "ALPHA", "RESTARTS"}, True)
    assert config(pictures={"a": small()}, keep_all=True) == ({"PLANAR", "COLOR", "ALPHA", "RESTARTS"}, False)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_one_picture_takes_few_files(scheme, tmp_path):
    export({"a": small(scheme)}, tmp_path)
    assert set(contents(tmp_path)) == {
        *("pictures.c", "pictures.h", "pictures_tables.h", "CMakeLists.txt", ".vqembed-export"),
        *("vqe.c", "vqe.h", "vqe_config.h", "vqe_formats.h", f"vqe_{scheme}.c"),
    }


def test_the_decoder_has_the_version_of_the_package():
    numbers = re.findall(r"#define VQE_VERSION_[A-Z]+ (\d+)", public_header("vqe.h"))
    assert ".".join(numbers) == vqembed.__version__


def test_exporting_again_gives_the_folder_of_a_first_export_and_keeps_other_files(tmp_path):
    export({"old": small("msvq")}, tmp_path / "again", name="earlier", layout="arduino")
    (tmp_path / "again/main.c").write_bytes(b"mine")
    export({"a": small()}, tmp_path / "again")
    export({"a": small()}, tmp_path / "deep/fresh")
    assert contents(tmp_path / "again") == {**contents(tmp_path / "deep/fresh"), "main.c": b"mine"}


def test_files_that_are_right_are_not_touched_whatever_their_line_ends(tmp_path):
    export({"a": small()}, tmp_path)
    converted = (tmp_path / "vqe.h").read_bytes().replace(b"\n", b"\r\n")
    (tmp_path / "vqe.h").write_bytes(converted)
    export({"b": small()}, tmp_path)
    assert (tmp_path / "vqe.h").read_bytes() == converted


@pytest.mark.parametrize(
    ("name", "cause"),
    [("art.c", "not from an earlier export"), ("vqe_config.h", "was edited"), ("pictures.c", "was edited")],
)
def test_a_file_of_the_users_is_never_replaced_or_removed(name, cause, tmp_path):
    export({"a": small()}, tmp_path)
    (tmp_path / name).write_bytes(b"mine")
    before = contents(tmp_path)
    with pytest.raises(VqeError, match=f"{name} .*{cause}"):
        export({"a": small()}, tmp_path, name="art")
    assert contents(tmp_path) == before


def test_a_manifest_cannot_name_files_outside_its_folder(tmp_path):
    export({"a": small()}, tmp_path / "one")
    export({"a": small()}, tmp_path / "two")
    manifest = tmp_path / "two/.vqembed-export"
    manifest.write_text(manifest.read_text().replace("  ", "  ../one/"))
    before = contents(tmp_path / "one")
    export({"a": small()}, tmp_path / "two")
    assert contents(tmp_path / "one") == before


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("folder", ["old", "new/deeper"])
def test_a_failure_part_of_the_way_leaves_everything_as_it_was(failure, folder, tmp_path, monkeypatch):
    export({"a": small("msvq")}, tmp_path / "old")
    before = contents(tmp_path)
    moves, real_replace = iter(range(1000)), Path.replace

    def replace(source, target):
        if next(moves) == 5:
            raise failure
        return real_replace(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises((VqeError, KeyboardInterrupt)):
        export({"b": small()}, tmp_path / folder)
    assert contents(tmp_path) == before
    assert [path.name for path in tmp_path.rglob("*") if path.is_dir()] == ["old"]


def test_the_arduino_layout_has_the_same_sources_under_src(tmp_path):
    flat = export({"a": small()}, tmp_path / "flat", name="Art")
    library = export({"a": small()}, tmp_path / "Art", name="Art", layout="arduino")
    assert set(library.files) == {
        *("library.properties", "library.json"),
        *(f"examples/{name}/{name}.ino" for name in ("ShowWithAdafruitGfx", "ShowWithTftEspi")),
        *(f"src/{name}" for name in flat.files if name != "CMakeLists.txt"),
    }
    properties = dict(
        line.split("=") for line in (tmp_path / "Art/library.properties").read_text().splitlines()
    )
    assert (properties["name"], properties["includes"]) == ("Art", "Art.h")
    assert {"version", "author", "maintainer", "sentence", "paragraph", "url"} <= set(properties)
    architectures = set(properties["architectures"].split(","))
    assert "esp32" in architectures and not architectures & {"*", "avr", "megaavr"}
    manifest = json.loads((tmp_path / "Art/library.json").read_text())
    assert (manifest["name"], manifest["frameworks"]) == ("Art", "*")


def test_a_library_without_pictures_has_no_sketches_and_leaves_no_empty_folders(tmp_path):
    export({"a": small()}, tmp_path, layout="arduino")
    export({"a": small()}, tmp_path, layout="arduino", tables_only=True)
    assert [path.name for path in tmp_path.iterdir() if path.is_dir()] == ["src"]


def test_lvgl_names_give_way_to_the_pictures_own(tmp_path):
    export({name: small() for name in ("a", "a image", "lvgl init")}, tmp_path, lvgl=True)
    header = (tmp_path / "pictures_lvgl.h").read_text()
    assert re.findall(r"vqe_lvgl_image pictures_(\w+)", header) == [
        "a_image_2",
        "a_image_image",
        "lvgl_init_image",
    ]
    assert "pictures_lvgl_init_2(void)" in header
    with pytest.raises(vqembed.VqeError, match="LVGL's own names"):
        export({"a": small()}, tmp_path, name="lvgl", lvgl=True)


@pytest.mark.parametrize(("flags", "expected"), [((), [2, 0]), (("--restart-rows", "0"), [0, 0])])
def test_lvgl_gives_large_pictures_restart_rows(flags, expected, command, samples, tmp_path):
    pictures = [samples / "ui/background.png", samples / "ui/sun.png"]
    assert command("export", *pictures, "--pixel-format", "rgb565", "--lvgl", *flags, "-o", "out").status == 0
    arrays = re.findall(r"uint8_t \w+\[\d+\] = {(.*?)}", (tmp_path / "out/pictures.c").read_text(), re.DOTALL)
    files = [bytes(map(int, array.split(","))) for array in arrays]
    assert [vqembed.info(file).settings["restart_rows"] for file in files] == expected


def test_an_own_codebook_serves_its_pictures_and_built_in_tables_the_others(tmp_path):
    codebook = vqembed.train([harness.photo(64, 64)], scheme="vq", size=16)
    files = {"own": vqembed.encode(harness.photo(8, 8), scheme="vq", codebook=codebook), "other": small()}
    with pytest.raises(VqeError, match=f"own: the picture needs codebook {codebook.id:08x}"):
        export(files, tmp_path)
    export(files, tmp_path, codebook=codebook)
    assert (tmp_path / "pictures_tables.h").read_text().count("_codewords[") == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"pictures": {}}, "no pictures"),
        ({"pictures": {"a": b"VQE"}}, "a: the file is truncated"),
        ({"pictures": {1: b""}}, "must be text"),
        ({"pictures": [b"VQE"]}, "by name"),
        ({"pictures": "photo.vqe"}, "by name"),
        ({"name": "1st"}, "ASCII letters"),
        ({"name": "../up"}, "ASCII letters"),
        ({"name": "VQE"}, "would clash"),
        ({"name": "stdint"}, "would clash"),
        ({"section": '"))) int x; //'}, "section"),
        ({"layout": "tree"}, "layout must be"),
        ({"folder": ""}, "empty"),
    ],
)
def test_bad_arguments_write_nothing(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(VqeError, match=cause):
        export(**{"pictures": {"a": small()}, "folder": "out", **arguments})
    assert list(tmp_path.iterdir()) == []


def test_a_damaged_payload_with_a_right_crc_is_refused(tmp_path):
    header, payload = container.unpack(small())
    with pytest.raises(VqeError, match=r"a: .*damaged"):
        export({"a": container.pack(header, payload + b"\0")}, tmp_path)


def test_the_command_takes_images_and_files_and_ends_with_the_flash(command, photos, tmp_path):
    outcome = command("export", "in", "--resize", "48x48", "-o", "out")
    arrays = arrays_in(tmp_path / "out")
    assert list(arrays) == ["pictures_1", "pictures_a_b", "pictures_grosse"]
    assert arrays["pictures_1"] == small()
    assert "1.vqe: already encoded" in outcome.stderr
    assert f"against {21 * 18 + 48 * 32 * 2 + 48 * 32:,} uncompressed" in outcome.stdout
    assert outcome.stdout.splitlines()[-1].startswith("Nothing is saved: with the decoder, this takes ")
    assert command("export", "in", "-o", "out", "--quiet").stdout == ""


def test_a_budget_is_shared_by_the_pictures(command, photos):
    (record,) = command("export", "in", "--budget", "2k", "-o", "out", "--json").records
    assert 0.95 * 2048 < record["picture_bytes"] <= 2048
    assert (
        record["flash_bytes"]
        == record["picture_bytes"] + record["decoder_bytes"]
        > 2048 + record["table_bytes"]
    )
    assert "too small" in command("export", "in", "--budget", "60", "-o", "out").error
    assert "too small" in command("export", "in/1.vqe", "--budget", "10", "-o", "out").error


def test_one_bad_input_stops_the_export(command, photos, tmp_path):
    (tmp_path / "in/bad.vqe").write_bytes(small()[:-1])
    assert "bad.vqe: the file is truncated" in command("export", "in", "-o", "out").error
    assert "missing.png" in command("export", "in/1.vqe", "missing.png", "-o", "out").error
    assert not (tmp_path / "out").exists()
    assert "not a folder" in command("export", "in/1.vqe", "-o", "in/1.vqe").error
    assert "at least one picture" in command("export", "-o", "out").error


def test_tables_alone_are_sized_for_any_picture_of_the_screen(command, tmp_path):
    assert command("export", "--tables-only", "--resize", "70x35", "-o", "alone").status == 0
    export(
        {"screen": encoded("msvq-444-alpha", 70, 35)[0]}, tmp_path / "sample", tables_only=True, keep_all=True
    )
    assert contents(tmp_path / "alone") == contents(tmp_path / "sample")
    assert arrays_in(tmp_path / "alone") == {}


def test_the_command_says_where_the_cmake_function_is(command):
    folder = Path(command("export", "--cmake-dir").stdout.strip())
    assert "include(ports/cmake/vqembed.cmake)" in (folder / "CMakeLists.txt").read_text()


def test_the_manual_shows_the_example_as_it_is():
    shown = re.search(r"```c\n(.*?)```", (ROOT / "docs/guides/firmware.md").read_text("utf-8"), re.DOTALL)[1]
    assert shown in (ROOT / "firmware_ref/examples/spi_panel.c").read_text()
