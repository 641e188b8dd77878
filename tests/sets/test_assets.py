"""An export's fonts, uncompressed pictures, identical pictures and files for a file system."""

import re
import shutil
from pathlib import Path

import pytest
from PIL import ImageFont

import vqembed
from support import lvgl_sources
from support.exports import arrays_in

PANEL = ("--pixel-format", "rgb565")


@pytest.fixture
def art(command, samples):
    shutil.copytree(samples / "ui", "art")
    return command


def test_identical_pictures_are_stored_once(art):
    shutil.copy("art/sun.png", "art/day.png")
    (record,) = art("export", "art/sun.png", "art/day.png", *PANEL, "-o", "out", "--json").records
    assert record["picture_bytes"] == record["pictures"][0]["file_bytes"]
    assert len(re.findall(r"uint8_t pictures_", Path("out/pictures.c").read_text())) == 1


def test_files_get_the_budget_and_the_restarts_and_follow_the_set(art, samples):
    flags = (*PANEL, "--lvgl", "--lean", "--files", "assets", "-o", "out", "--json")
    (record,) = art("export", "art", samples / "fonts/label.vqf", "--budget", "3k", *flags).records
    sizes = {path.name: path.stat().st_size for path in Path("assets").iterdir()}
    assert sizes.keys() == {"label.vqf", *(f"{path.stem}.vqe" for path in Path("art").iterdir())}
    assert record["files_bytes"] == sum(sizes.values()) <= 3072 + sizes["label.vqf"]
    assert vqembed.info(Path("assets/background.vqe").read_bytes()).settings["restart_rows"] > 0
    assert arrays_in("out") == {} and record["flash_bytes"] == record["decoder_bytes"]

    Path("assets/notes.txt").write_text("mine")
    art("export", "art/sun.png", *flags)
    assert sorted(path.name for path in Path("assets").iterdir()) == ["notes.txt", "sun.vqe"]


def test_a_refused_file_leaves_both_folders_as_they_were(art):
    Path("assets").mkdir()
    Path("assets/sun.vqe").write_text("mine")
    assert (
        "not from an earlier export" in art("export", "art", *PANEL, "--files", "assets", "-o", "out").error
    )
    assert [path.name for path in Path("assets").iterdir()] == ["sun.vqe"] and not Path("out").exists()


@pytest.mark.parametrize("names", [["../up"], ["/root"], ["a", "A"]])
def test_a_name_must_make_a_file_of_its_own(art, names):
    with pytest.raises(vqembed.VqeError, match=r"cannot name a file|both be written"):
        vqembed.firmware.export(dict.fromkeys(names, vqembed.encode("art/sun.png")), "out", files="assets")


def test_a_picture_is_left_by_a_flag_or_a_key(art):
    Path("m.toml").write_text('lvgl = true\n[[pictures]]\nfiles = "art/sun.png"\nleave = true\n')
    by_key = vqembed.export_manifest("m.toml", "out").pictures
    assert [(each.symbol, each.scheme, each.file_bytes) for each in by_key] == [
        ("pictures_sun", "uncompressed", 48 * 48 * 3)
    ]
    art("export", "art", *PANEL, "--lvgl", "--leave", "sun", "-o", "out")
    assert (
        "pictures_sun" not in arrays_in("out")
        and "pictures_sun_image" in Path("out/pictures_lvgl.h").read_text()
    )
    assert "only in an export for LVGL" in art("export", "art", "--leave", "sun", "-o", "out").error


def test_a_manifest_and_the_command_take_fonts(art, samples):
    Path("face.ttf").write_bytes(ImageFont.load_default(10).path.getvalue())
    Path("words.txt").write_text("Hello")
    Path("title.c").write_text(lvgl_sources.FONT, "utf-8")
    group = '[[fonts]]\nfiles = "face.ttf"\nsize = 14\ntext_files = "words.txt"\n'
    Path("m.toml").write_text(f'{group}{group}name = "big"\n[[fonts]]\nfiles = "*.c"\n')
    with pytest.warns(UserWarning, match="fallback"):
        fonts = vqembed.export_manifest("m.toml", "out").fonts
    assert [(each.symbol, each.glyphs) for each in fonts] == [
        ("pictures_face", 4),
        ("pictures_big", 4),
        ("pictures_title", 3),
    ]
    assert not Path("out/vqe.c").exists()
    assert "words.txt" in art("export", "--manifest", "m.toml", "--list-inputs").stdout
    listing = art("export", "art/sun.png", samples / "fonts/label.vqf", *PANEL, "-o", "out").stdout
    assert re.search(r"pictures_label +\d+ high +font of 96 glyphs", listing)
    Path("m.toml").write_text(group + "sise = 3\n")
    assert "did you mean size?" in art("export", "--manifest", "m.toml", "-o", "out").error


def test_export_says_what_lean_saves(art):
    flags = ("export", "art", *PANEL, "--lvgl", "--scheme", "exact", "-o", "out")
    full, lean = (art(*flags, *more, "--json").records[0]["flash_bytes"] for more in ([], ["--lean"]))
    assert f"--lean would save about {full - lean:,} bytes" in art(*flags).stdout
    assert "--lean would" not in art(*flags, "--lean").stdout


def test_export_says_about_what_smallest_saves_and_compare_agrees_with_it(art):
    flags = ("art", *PANEL, "--lvgl", "--lean")
    said = re.search(r"smallest would save about ([\d,]+) bytes", art("export", *flags, "-o", "out").stdout)
    auto, smallest = (
        art("export", *flags, "--scheme", name, "-o", "out", "--json").records[0]
        for name in ("auto", "smallest")
    )
    assert int(said[1].replace(",", "")) == pytest.approx(
        auto["flash_bytes"] - smallest["flash_bytes"], rel=0.15
    )
    compared = art("compare", *flags, "--no-details", "-o", "page.html", "--json").records[0]["set"]
    assert compared.items() <= auto.items() and "heap_whole_bytes" in compared
