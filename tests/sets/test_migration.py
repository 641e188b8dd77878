"""`migrate`: what it replaces, what it leaves and why, and what it says."""

import dataclasses
import io
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import vqembed
from support import font_cases, lvgl_sources
from support.exports import arrays_in
from support.lvgl_sources import bin_8, bin_9, picture
from support.text_screen import lvgl_source

SIZE = 24, 20
ROWS, COLUMNS = np.mgrid[: SIZE[1], : SIZE[0]]
ICON = np.dstack([COLUMNS // 6 * 60, ROWS // 5 * 50, np.full_like(ROWS, 200), 255 * (ROWS > 2)]).astype(
    np.uint8
)
NOISE = np.random.default_rng(0).bytes(2 * 6 * 6)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(**files):
    for name, content in files.items():
        path = Path("ui", name.replace("__", "/").rpartition("_")[0] + "." + name.rpartition("_")[2])
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def icon(symbol="icon"):
    return picture("LV_COLOR_FORMAT_RGB565A8", SIZE, vqembed.to_panel(ICON, "rgb565a8"), symbol)


def mask(symbol="mask"):
    return picture("LV_COLOR_FORMAT_A8", SIZE, ICON[..., 3].tobytes(), symbol)


def embedded(kind, symbol):
    file = io.BytesIO()
    Image.fromarray(ICON).save(file, kind, compress_level=0)
    return picture("LV_IMG_CF_RAW_ALPHA", SIZE, file.getvalue(), symbol)


def only_under(version, source):
    return f"#if LVGL_VERSION_MAJOR == {version}\n{source}#endif\n"


def shown(data):
    return vqembed.to_panel(vqembed.decode(data)[3:], "rgb565a8")


def snapshot(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_the_sample_keeps_its_symbols_and_shrinks_with_its_decoder(command, samples):
    shutil.copytree(samples / "generated_ui", "ui")
    before = snapshot("ui")
    outcome = command("migrate", "ui", "-o", "ui/packed", "--json")
    (record,) = outcome.records
    names = [
        "fonts/ui_font_title.c",
        *(f"images/ui_img_{name}.c" for name in ("background", "battery", "sun")),
    ]
    assert Path("ui/packed/replaced.txt").read_text().split() == [f"../{name}" for name in names]
    assert record["left"] == [{"source": str(Path("ui/images/ui_img_wifi.c")), "reason": "it is a mask"}]
    assert "ui_img_wifi.c is left as it is: it is a mask" in outcome.stderr
    assert all(each["exact"] for each in record["assets"])
    parts = record["picture_bytes"] + record["font_bytes"] + record["decoder_bytes"]
    assert parts <= record["flash_bytes"] < 0.5 * record["flash_before_bytes"]
    assert record["heap_whole_bytes"] > 160 * 120 * 2 > 3 * record["heap_strips_bytes"]
    assert "extern const lv_image_dsc_t ui_img_sun;" in Path("ui/packed/pictures_lvgl.h").read_text()
    assert "extern const lv_font_t ui_font_title;" in Path("ui/packed/pictures_fonts.h").read_text()
    assert not Path("ui/packed/vqe_msvq.c").exists()

    first = snapshot("ui")
    assert first.items() > before.items()
    assert (
        command("migrate", "ui", "-o", "ui/packed", "--json").records == [record] and snapshot("ui") == first
    )


def test_it_follows_sources_that_were_generated_again():
    write(a_c=icon("a"), b_c=icon("b"))
    assert vqembed.migrate("ui", "out").export.picture_bytes == len(arrays_in("out")["pictures_a"])
    Path("ui/b.c").unlink()
    write(c_c=icon("c"))
    assert [path.name for path in vqembed.migrate("ui", "out").replaced] == ["a.c", "c.c"]
    assert {shown(data) for data in arrays_in("out").values()} == {vqembed.to_panel(ICON[3:], "rgb565a8")}


def test_an_array_never_takes_an_old_symbol():
    write(a_c=icon("ui_img_logo"), b_c=icon("logo"))
    vqembed.migrate("ui", "out", name="ui_img")
    assert list(arrays_in("out", "ui_img")) == ["ui_img_ui_img_logo", "ui_img_logo_2"]


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"x_c": mask()}, "it is a mask"),
        ({"x_c": embedded("GIF", "x")}, "lv_gif"),
        ({"x_c": picture("LV_COLOR_FORMAT_RGB565", (6, 6), NOISE, "x")}, "would not shrink"),
        ({"x_c": icon("x") + "int count(void) { return 1; }"}, "also holds count"),
        ({"x_c": icon("x").replace("const lv_", "static const lv_")}, "x is static"),
        ({"x_h": icon("x")}, "it is a header"),
        ({"x_h": icon("x"), "main_cpp": '#include "x.h"\nvoid f() { show(&x); }'}, "main.cpp includes it"),
        ({"x_c": icon("x"), "main_c": '#include "art/x.c"'}, "main.c includes it"),
        ({"x_c": icon("x"), "other__x_c": icon("x").replace("0x00", "0x01")}, "another file defines x"),
        ({"x_c": mask("x"), "other__x_c": mask("x")}, "it is a mask"),
        (dict.fromkeys(["x_c", "other__x_c"], lvgl_sources.FONT), "would"),
        ({"x_c": only_under(8, icon("x"))}, "not compiled under LVGL 9"),
        ({"x_c": icon("x"), "main_c": "void f(void) { send(x_map); }"}, "uses its array x_map"),
        ({"x_c": icon("x"), "main_cpp": "void f() { send(x.data); }"}, "reads its data"),
        (
            {"x_c": icon("x"), "main_c": "void f() { lv_obj_set_style_bitmap_mask_src(o, &x, 0); }"},
            "mask_src",
        ),
        ({"x_c": f"#if BOARD\n{icon('x')}#else\n{mask('x')}#endif\n"}, "depend on BOARD"),
        ({"x_c": lvgl_sources.FONT}, "would"),
    ],
)
def test_a_file_that_is_better_left_is_named(files, reason):
    write(icon_c=icon(), **files)
    result = vqembed.migrate("ui", "out")
    assert [path.name for path in result.replaced] == ["icon.c"]
    assert result.left and all(path.stem == "x" and reason in text for path, text in result.left.items())


def test_files_that_define_the_same_are_all_replaced(command):
    write(a_c=icon("a"), assets__a_c="/* Saved by the UI tool. */" + icon("a").replace(", ", ",\n"))
    outcome = command("migrate", "ui", "-o", "out", "--json")
    assert Path("out/replaced.txt").read_text().split() == ["../ui/a.c", "../ui/assets/a.c"]
    assert len(outcome.records[0]["assets"]) == 1 and "defines the same as" in outcome.stderr


def test_a_header_is_taken_once_the_program_no_longer_includes_it():
    write(x_h=icon("x"), main_cpp='#include "pictures_lvgl.h"\nvoid f() { show(&x); }')
    assert [path.name for path in vqembed.migrate("ui", "out").replaced] == ["x.h"]


@pytest.mark.parametrize(("leave", "taken", "version"), [([], "x_v9.c", 9), (["*_v9.c"], "x.c", 8)])
def test_of_files_for_each_version_one_is_taken_and_the_build_is_checked(leave, taken, version):
    old = picture("LV_IMG_CF_TRUE_COLOR_ALPHA", SIZE, vqembed.to_panel(ICON, "argb8565"), "x")
    write(x_c=only_under(8, old), x_v9_c=only_under(9, icon("x")))
    assert [path.name for path in vqembed.migrate("ui", "out", leave=leave).replaced] == [taken]
    assert f"#if LVGL_VERSION_MAJOR != {version}\n#error" in Path("out/pictures_lvgl.c").read_text()


def test_a_damaged_source_stops_it_until_it_is_left(command):
    write(a_c=icon("a"), b_c=icon("b")[:900])
    assert re.search(r"b\.c: b_map: .* or leave it", command("migrate", "ui", "-o", "out").stderr)
    assert not Path("out").exists()
    assert command("migrate", "ui", "-o", "out", "--leave", "b.c").status == 0


def test_a_mask_in_a_file_with_other_pictures_is_copied(command):
    write(all_c=icon() + mask() + icon("needle"))
    outcome = command("migrate", "ui", "-o", "out", "--leave", "need*", "--json")
    assert [each["scheme"] for each in outcome.records[0]["assets"]] == [
        "exact",
        "uncompressed",
        "uncompressed",
    ]
    assert "mask is copied uncompressed: it is a mask" in outcome.stderr


def test_the_user_leaves_files_by_a_flag_or_a_manifest(command):
    write(a_c=icon("a"), b_c=icon("b"), old__c_c=icon("c")[:900])
    assert "c.c: " in command("migrate", "ui", "-o", "out").error and not Path("out").exists()
    (record,) = command("migrate", "ui", "-o", "out", "--leave", "b", "--leave", "old", "--json").records
    assert record["replaced"] == [str(Path("ui/a.c"))]
    assert "called z*" in command("migrate", "ui", "-o", "out", "--leave", "old", "--leave", "z*").error
    groups = '[[pictures]]\nfiles = "ui/a.c"\nleave = true\n[[pictures]]\nfiles = "ui/b.c"\nscheme = "msvq"\n'
    Path("m.toml").write_text(f'leave = "old"\n{groups}')
    assert [
        (each.symbol, each.scheme) for each in vqembed.migrate("ui", "out", manifest="m.toml").assets
    ] == [("b", "msvq")]


def test_an_opaque_picture_in_argb8888_reaches_lvgl_as_that():
    write(x_c=picture("LV_COLOR_FORMAT_ARGB8888", SIZE, vqembed.to_panel(ICON[..., :3], "argb8888"), "x"))
    vqembed.migrate("ui", "out")
    assert vqembed.info(arrays_in("out")["pictures_x"]).has_alpha
    assert "VQE_LVGL_FULL_COLOR_IMAGE(pictures_x," in Path("out/pictures_lvgl.c").read_text()


def test_a_png_in_a_descriptor_is_taken():
    write(x_c=embedded("PNG", "x"))
    vqembed.migrate("ui", "out")
    assert np.array_equal(vqembed.decode(arrays_in("out")["pictures_x"])[2:], ICON[2:])


@pytest.mark.parametrize(("panel", "orange", "depth"), [(None, 130, 16), ("argb8888", 128, 32)])
def test_the_pixel_format_picks_a_branch_and_the_build_is_checked(panel, orange, depth):
    source = lvgl_sources.BRANCHES.replace(".w = 2", ".w = 2 * 40").replace("2 * LV", "80 * LV")
    for values in ("0x00, 0xfc, 0x1f, 0x00,", "0x00, 0x80, 0xff, 0xff, 0xff, 0x00, 0x00, 0xff,"):
        source = source.replace(values, values * 40)
    write(icon_c=source)
    vqembed.migrate("ui", "out", pixel_format=panel)
    assert vqembed.decode(arrays_in("out")["pictures_icon"])[0, :2].tolist() == [
        [255, orange, 0],
        [0, 0, 255],
    ]
    assert f"== 8 && LV_COLOR_DEPTH != {depth}\n#error" in Path("out/pictures_lvgl.c").read_text()


@pytest.mark.parametrize(
    ("program", "panel"),
    [
        ("#if LV_COLOR_16_SWAP !=1\n#error no\n#endif", None),
        ("#define LV_COLOR_16_SWAP 1", None),
        ("", "rgb565-be"),
    ],
)
def test_the_byte_order_comes_from_the_program_or_the_flag(program, panel):
    write(x_c=picture("LV_IMG_CF_TRUE_COLOR", SIZE, b"\xf8\x00" * ICON[..., 0].size, "x"), ui_c=program)
    vqembed.migrate("ui", "out", pixel_format=panel)
    assert vqembed.decode(arrays_in("out")["pictures_x"])[0, 0].tolist() == [255, 0, 0]
    assert "LV_COLOR_16_SWAP != 1\n#error" in Path("out/pictures_lvgl.c").read_text()


def test_bin_files_keep_their_paths(command):
    files = {
        "a_bin": bin_9(0x14, SIZE, vqembed.to_panel(ICON, "rgb565a8"), stride=2 * SIZE[0]),
        "old__b_bin": bin_8(5, SIZE, vqembed.to_panel(ICON, "argb8565")),
        "mask_bin": bin_9(0x0E, SIZE, ICON[..., 3].tobytes(), stride=SIZE[0]),
    }
    write(**files, firmware_bin=b"\xe9\x03\x02\x20" * 9)
    (record,) = command("migrate", "ui", "-o", "out", "--files", "data", "--json").records
    written = {path.relative_to("data").as_posix(): data for path, data in snapshot("data").items()}
    assert written.keys() == {"a.bin", "old/b.bin", "mask.bin"} and written["mask.bin"] == files["mask_bin"]
    assert shown(written["a.bin"]) == shown(written["old/b.bin"]) == vqembed.to_panel(ICON[3:], "rgb565a8")
    assert (record["files_bytes"], record["files_before_bytes"]) == tuple(
        sum(map(len, each.values())) for each in (written, files)
    )
    assert "return vqe_lvgl_init(" in Path("out/pictures_lvgl.c").read_text()
    assert "folder of its own" in command("migrate", "ui", "-o", "out", "--files", "ui").error


def test_a_bin_file_of_full_colour_opens_like_any_other(command):
    write(a_bin=bin_9(0x10, SIZE, vqembed.to_panel(ICON, "argb8888")))
    vqembed.migrate("ui", "out")
    assert command("info", "out/files", "--json").records[0]["scheme"] == "exact"
    assert command("decode", "out/files/a.bin", "-o", "a.png").status == 0
    for path in ("a.png", "out/files/a.bin"):
        assert np.array_equal(vqembed.read_image(path)[3:], ICON[3:])


def test_a_program_for_lvgl_7_is_told_that_the_output_will_not_build(command):
    write(a_c=icon(), main_c="void f(void) { lv_task_create(tick, 9, 0, 0); }")
    assert "main.c is written for LVGL 7" in command("migrate", "ui", "-o", "out").stderr


def test_it_says_when_nothing_is_saved_and_when_a_turned_picture_needs_much_heap(command):
    code = "lv_image_set_src(dial, &big); lv_image_set_rotation(dial, 300);"
    write(icon_c=icon())
    assert "Nothing is saved" in command("migrate", "ui", "-o", "out").stdout
    write(big_c=picture("LV_COLOR_FORMAT_RGB565", (100, 100), bytes(20_000), "big"), ui_c=code)
    outcome = command("migrate", "ui", "-o", "out")
    assert "turns or zooms big" in outcome.stderr and "Nothing is saved" not in outcome.stdout


def test_a_folder_without_assets_and_a_wrong_option_are_refused(command):
    write(main_c="int main(void) { return 0; }", lvgl__lv_conf_template_h="", lvgl__font_c=icon())
    assert "holds an LVGL picture or font" in command("migrate", "ui", "-o", "out").stderr
    with pytest.raises(vqembed.VqeError, match="no option 'resize'"):
        vqembed.migrate("ui", "out", resize="8x8")
    assert not Path("out").exists()


def test_an_underline_that_only_lvgl_7_gets_is_not_added(command):
    font = dataclasses.replace(font_cases.label(8), underline_position=-5, underline_thickness=3)
    source = re.sub(
        r".*\.underline_position.*",
        r"#if LV_VERSION_CHECK(7, 4, 0)\n\g<0>\n#endif",
        lvgl_source(font, "title"),
    )
    write(title_c=source, other_c=lvgl_source(font, "other"))
    assert command("migrate", "ui", "-o", "out").status == 0
    positions = re.findall(r"underline_position = (\S+),", Path("out/pictures_fonts.c").read_text())
    assert positions == ["-5", "0"]
