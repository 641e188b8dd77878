"""A set of pictures from a manifest or a folder: options, names, order, and what is said about them."""

import inspect
import re
import unicodedata
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import vqembed
from support.exports import arrays_in
from vqembed import VqeError, export_manifest
from vqembed.firmware.generate import choose_symbols
from vqembed.readers.fitting import FITTING_OPTIONS

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><rect width="1" height="2"/></svg>'
MANIFEST = """# Für das Gerät
pixel_format = "rgb565"
name = "art"

[[pictures]]
files = ["icons/n*.png"]

[[pictures]]
files = ["icons/n1.png"]
prefix = "big_"
resize = "32x32"
resize_filter = "nearest"

[[pictures]]
files = "photo.png"
name = "splash"
scheme = "msvq"
quality = 40
"""


@pytest.fixture(autouse=True)
def art(tmp_path, monkeypatch, astronaut):
    (tmp_path / "art/icons").mkdir(parents=True)
    monkeypatch.chdir(tmp_path)
    for number in (1, 2, 10):
        Image.new("L", (8, 8), number).save(f"art/icons/n{number}.png")
    Image.fromarray(astronaut[60:188:2, 160:288:2]).save("art/photo.png")


def manifest(text):
    Path("art/set.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return "art/set.toml"


def test_each_group_has_its_options_and_names_and_numbers_are_in_natural_order(command):
    outcome = command("export", "--manifest", manifest(MANIFEST), "-o", "out")
    assert (outcome.status, outcome.stderr) == (0, "")
    files = arrays_in("out", "art")
    assert list(files) == ["art_n1", "art_n2", "art_n10", "art_big_n1", "art_splash"]
    assert files["art_n10"] == vqembed.encode("art/icons/n10.png", pixel_format="rgb565")
    assert files["art_splash"] == vqembed.encode(
        "art/photo.png", pixel_format="rgb565", scheme="msvq", quality=40
    )
    assert vqembed.info(files["art_big_n1"]).width == 32

    export_manifest("art/set.toml", "by_python", jobs=2)
    assert arrays_in("by_python", "art") == files


@pytest.mark.parametrize(
    "data",
    [
        MANIFEST.replace("\n", "\r\n").encode("utf-8-sig"),
        MANIFEST.encode("utf-16"),
        MANIFEST.encode("utf-16-be"),
        MANIFEST.encode("cp1252"),
        MANIFEST.replace("/", "\\").encode(),
        MANIFEST.replace("/", "\\\\").encode(),
        MANIFEST.replace("/", "\\").replace('"', "'").encode(),
    ],
    ids=range(7),
)
def test_a_file_saved_on_windows_gives_the_same_set(data, command):
    expected = command("export", "--manifest", manifest(MANIFEST), "--list-inputs").stdout
    assert command("export", "--manifest", manifest(data), "--list-inputs").stdout == expected
    listed = [line.removeprefix(f"{Path.cwd().as_posix()}/art/") for line in expected.splitlines()]
    assert listed == ["set.toml", "icons/", "icons/n1.png", "icons/n2.png", "icons/n10.png", "photo.png"]


def test_flags_and_arguments_replace_the_keys_at_the_top_only(command):
    command(
        "export", "--manifest", manifest(MANIFEST), "--name", "ui", "--resize", "4x4", "--lvgl", "-o", "out"
    )
    assert [vqembed.info(data).width for data in arrays_in("out", "ui").values()] == [4, 4, 4, 32, 4]
    assert Path("out/ui_lvgl.c").exists()
    export_manifest("art/set.toml", "by_python", name="ui", resize=(4, 4), lvgl=True)
    assert arrays_in("by_python", "ui") == arrays_in("out", "ui")


def test_a_group_takes_from_the_top_what_it_can_use_and_does_not_undo():
    text = """quality = 10\nresize = "16x16"\nresize_mode = "fill"
        [[pictures]]\nfiles = "photo.png"
        [[pictures]]\nfiles = "photo.png"\nname = "b"\nresize = "none"\nmax_bytes = "1k"
        [[pictures]]\nfiles = "photo.png"\nname = "c"\nscheme = "exact" """
    export_manifest(manifest(text), "out")
    small = vqembed.read_image("art/photo.png", resize="16x16")
    assert list(arrays_in("out").values()) == [
        vqembed.encode(small, quality=10),
        vqembed.encode("art/photo.png", max_bytes=1024),
        vqembed.encode(small, scheme="exact"),
    ]


def test_one_budget_covers_all_groups_and_leaves_those_with_a_size_of_their_own():
    text = """budget = "2k"
        [[pictures]]\nfiles = "photo.png"\nquality = 20
        [[pictures]]\nfiles = "icons"\nscheme = "exact"
        [[pictures]]\nfiles = "photo.png"\nname = "shared" """
    assert 0.95 * 2048 < export_manifest(manifest(text), "out").picture_bytes <= 2048
    assert arrays_in("out")["pictures_photo"] == vqembed.encode("art/photo.png", quality=20)


def test_a_codebook_is_found_from_the_manifest_and_serves_the_groups_of_its_kind(command):
    book = vqembed.train("art/photo.png", scheme="vq", size=16)
    book.save("art/own.vqb")
    text = """codebook = "own.vqb"\n[[pictures]]\nfiles = "icons/n1.png"\nscheme = "vq"
        [[pictures]]\nfiles = "icons/n2.png" """
    export_manifest(manifest(text), "out")
    assert [vqembed.info(data).codebook_id == book.id for data in arrays_in("out").values()] == [True, False]
    assert "art/own.vqb\n" in command("export", "--manifest", "art/set.toml", "--list-inputs").stdout


GROUP = '[[pictures]]\nfiles = ["photo.png"]\n'
SECOND = GROUP + '[[pictures]]\nfiles = ["icons/*.png"]\n'
ENTRY = r"\[\[pictures\]\] entry 2 \(icons/\*.png\): "


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("", "lists no pictures"),
        ("[pictures]\nfiles = []", "lists no pictures"),
        ("budget = 200k", "not valid TOML: .*line 1.*'budget = 200k'"),
        (GROUP + "gray =\N{NO-BREAK SPACE}true", r"line 3.*gray =\\xa0true"),
        ("[[pictures]]\nfiles = [", "not valid TOML: .*end of document"),
        ('pixel-format = "rgb565"\n' + GROUP, "unknown key 'pixel-format'; did you mean pixel_format"),
        ('files = "a.png"\n' + GROUP, "files belongs below"),
        ('lvgl = "yes"\n' + GROUP, "lvgl must be true or false"),
        ('budget = "lots"\n' + GROUP, "budget must be a number of bytes"),
        ("budget = 900\nquality = 9\n" + GROUP, "cannot be combined with quality"),
        ("budget = 90\n" + GROUP + 'scheme = "exact"', "budget of 90 bytes is too small"),
        ("colors = 4\n" + GROUP, "colors is set at the top, but no group"),
        ('name = "my art"\n' + GROUP, "'my art' must be ASCII"),
        (SECOND + "resise = 3", ENTRY + "unknown key 'resise'; did you mean resize"),
        (SECOND + 'quality = "high"', ENTRY + "quality must be an integer"),
        (SECOND + "resize = 24", ENTRY + "resize must be a width and a height"),
        (SECOND + "budget = 9", ENTRY + "budget holds for the whole set"),
        (SECOND + 'scheme = "exact"\nquality = 9', ENTRY + "scheme exact does not use quality"),
        (SECOND + 'name = "icon"', ENTRY + "name is for one picture, and there are 3"),
        (SECOND + 'exclude = "icons/*"', ENTRY + "exclude leaves none"),
        (SECOND + 'exclude = "icons/n3.png"', ENTRY + "there is no file .*n3.png"),
        (GROUP + '[[pictures]]\nfiles = ["icons/*.gif"]', r"entry 2 .*no picture matches .*\*.gif"),
        (GROUP + "[[pictures]]\nfiles = [1]", "entry 2: files must be a list of names"),
        (GROUP + "[[pictures]]\ngray = true", "entry 2: it names no files"),
        (GROUP + GROUP, "entry 2 .*photo.png is in an earlier entry too"),
        (
            GROUP + '[[pictures]]\nfiles = "icons/n1.png"\nname = "Photo"',
            "n1.png gets the name of .*photo.png",
        ),
        ('[[pictures]]\nfiles = "größe.png"'.encode("cp1252"), "save the file as UTF-8"),
        ('[[pictures]]\nfiles = "set.toml"', "set.toml: not a picture"),
    ],
)
def test_a_mistake_is_an_error_that_names_its_place(text, named, command):
    with pytest.raises(VqeError, match=named):
        export_manifest(manifest(text), "out")
    assert re.search(named, command("export", "--manifest", "art/set.toml", "-o", "out").error)
    assert not Path("out").exists()


def test_the_fitting_keys_are_the_arguments_of_read_image():
    assert set(inspect.signature(vqembed.read_image).parameters) == {"image", *FITTING_OPTIONS}


def test_pictures_that_no_pattern_took_or_excluded_are_named():
    Image.new("L", (1, 1)).save("art/icons/new.bmp")
    Path("art/icons/notes.txt").touch()
    with pytest.warns(UserWarning, match="icons: not used: new.bmp$"):
        result = export_manifest(
            manifest('[[pictures]]\nfiles = "icons/*.png"\nexclude = "icons/n1*"'), "out"
        )
    assert [picture.name for picture in result.pictures] == ["n2"]


def test_a_folder_keeps_its_released_order_and_says_what_it_left_out(command):
    for name, text in {"a.svg": SVG, "n1.svg": SVG, "b.psd": "", "scan": "II*\0", "notes.txt": ""}.items():
        Path("art/icons", name).write_text(text)
    outcome = command("export", "art/icons", "art/photo.png", "--pixel-format", "rgb565", "-o", "out")
    assert list(arrays_in("out")) == [f"pictures_{name}" for name in ("n1", "n10", "n2", "photo", "a")]
    unused, order = outcome.stderr.splitlines()
    assert unused.endswith("icons: not used: b.psd, n1.svg, scan")
    assert re.search("n10.png comes before .*n2.png in pictures_all", order)


def test_names_in_other_scripts_do_not_depend_on_the_other_pictures_and_keep_their_old_names():
    names = ["設定", "настройки", "사진", "是", "市", "icon 設定", "😀"]
    symbols = choose_symbols("p", names)
    assert symbols == [choose_symbols("p", [unicodedata.normalize("NFD", name)])[0] for name in names]
    assert symbols[1] == "p_nastroyki_9218"

    data = vqembed.encode(np.zeros((1, 1), np.uint8))
    vqembed.firmware.export(dict.fromkeys(names, data), "out", name="p")
    header = Path("out/p.h").read_text()
    assert (
        "#define p_picture_2 p_nastroyki_9218\n#define P_PICTURE_2_WIDTH P_NASTROYKI_9218_WIDTH\n" in header
    )


def test_a_section_without_pictures_gets_a_notice(command):
    assert "VQE_TABLE_ATTRIBUTE" in command("export", "--tables-only", "--section", ".qspi", "-o", "a").stderr
    with pytest.warns(UserWarning, match="section is for pictures"):
        vqembed.firmware.export(
            {"a": vqembed.encode("art/icons/n1.png")}, "b", tables_only=True, section=".q"
        )
