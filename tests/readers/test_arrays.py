"""C sources and raw files, wherever a picture is taken."""

import io
from pathlib import Path

import pytest
from PIL import Image

import vqembed
from support.lvgl_sources import BRANCHES, FONT, array, bin_8, bin_9, picture
from vqembed import VqeError, read_image

pytestmark = pytest.mark.filterwarnings("error")

RED, BLUE = [255, 0, 0], [0, 0, 255]
RED_BLUE = bytes.fromhex("00f8 1f00")
ICON = picture("LV_COLOR_FORMAT_RGB565", (2, 1), RED_BLUE)
TWO = ICON + picture("LV_COLOR_FORMAT_RGB565", (1, 1), RED_BLUE[2:], "dot")
AS_RGB565 = {"input_size": "2x1", "input_format": "rgb565"}


def read(source, **options):
    return read_image(
        io.BytesIO(source if isinstance(source, bytes) else source.encode()), **options
    ).tolist()


def saved(file_format, *colors):
    file = io.BytesIO()
    first, *later = (Image.new("RGB", (1, 1), color) for color in colors)
    first.save(file, file_format, **({"save_all": True, "append_images": later} if later else {}))
    return file.getvalue()


def decoded(path):
    return vqembed.decode(Path(path).read_bytes()).tolist()


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (ICON, {}),
        (bin_8(4, (2, 1), RED_BLUE), {}),
        (bin_9(0x12, (2, 1), RED_BLUE), {}),
        (bin_8(4, (2, 1), bytes.fromhex("f800 001f")), {"input_format": "rgb565-be"}),
        (TWO, {"symbol": "icon"}),
        (RED_BLUE, AS_RGB565),
        ("const unsigned short logo[] PROGMEM = {0xF800, 0x001F};", AS_RGB565),
        ("static uint8_t logo[1][4] = {{0xf8, 0, 0, 0b11111}};", AS_RGB565 | {"input_format": "rgb565-be"}),
    ],
    ids=range(8),
)
def test_each_kind_is_known_by_its_content(source, options):
    assert read(source, **options) == [[RED, BLUE]]


def test_a_bin_file_that_could_be_a_tga_file_is_lvgls():
    assert read(bin_8(4, (128, 8), b"\x18\xf8" * 1024))[7][127] == [255, 0, 198]


def test_other_files_are_read_as_before():
    assert read(saved("PNG", "red"), symbol="icon", **AS_RGB565) == [[RED]]
    assert read("#define a_width 2\n#define a_height 1\nstatic char a_bits[] = {\n0x01};") == [[255, 0]]


def test_a_picture_file_inside_c():
    png = saved("PNG", "red")
    assert read(picture("LV_IMG_CF_RAW_ALPHA", (0, 0), png)) == read(array("logo_png", png)) == [[RED]]
    gif = picture("LV_IMG_CF_RAW_CHROMA_KEYED", (1, 1), saved("GIF", "red", "blue")).encode()
    frames = vqembed.decode_animation(vqembed.encode_animation(io.BytesIO(gif), scheme="exact")).frames
    assert [frame.tolist() for frame in frames] == [[[RED]], [[BLUE]]]


@pytest.mark.parametrize(("panel", "green"), [("argb8888", 128), ("rgb888", 128), (None, 130)])
def test_the_panel_picks_the_branch(panel, green):
    data = vqembed.encode(io.BytesIO(BRANCHES.encode()), scheme="exact", pixel_format=panel)
    assert vqembed.decode(data)[0, 0].tolist() == [255, green, 0]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (TWO, {}, "it holds 2 pictures, so name one as the symbol: icon, dot"),
        (TWO, {"symbol": "logo"}, "it has no picture logo, only icon, dot"),
        (FONT, {}, "it holds the font title, and no picture"),
        (array("logo", RED_BLUE), {}, "logo: .* give its input size and input format"),
        (array("logo", RED_BLUE[1:]), AS_RGB565, "logo: 2x1 in rgb565 takes 4 bytes, but it has 3"),
        (RED_BLUE[1:], AS_RGB565, "2x1 in rgb565 takes 4 bytes, but it has 3"),
        (RED_BLUE, {"input_size": "2x1"}, "needs an input format"),
        (BRANCHES, {"input_format": "rgb888"}, "no branch for 24 bits, only for 8, 16 and 32"),
        (bin_9(0x12, (2, 1), RED_BLUE[1:]), {}, "2x1 in RGB565 takes 4 bytes, but it has 3"),
        (picture("LV_IMG_CF_RAW", (1, 1), RED_BLUE), {}, "icon: its data is RAW, and not a picture file"),
        (picture("LV_IMG_CF_RAW", (1, 1), saved("PNG", "red")[:45]), {}, "icon: the PNG file is damaged"),
    ],
    ids=range(11),
)
def test_bad_input(source, options, message):
    with pytest.raises(VqeError, match=message):
        read(source, **options)


def test_the_commands_take_every_picture_of_a_source_by_its_symbol(command):
    Path("two.c").write_text(TWO)
    Path("one.c").write_text(ICON)
    assert command("encode", "two.c", "one.c", "--scheme", "exact").status == 0
    assert [decoded(f"{name}.vqe") for name in ("icon", "dot", "one")] == [
        [[RED, BLUE]],
        [[BLUE]],
        [[RED, BLUE]],
    ]
    assert "would replace the input" in command("encode", "two.c", "--symbol", "dot", "-o", "two.c").error
    (record,) = command("export", "two.c", "--json", "-o", "out").records
    assert [each["name"] for each in record["pictures"]] == ["icon", "dot"]
    assert command("compare", "two.c", "--no-details", "-o", "page.html").status == 0


def test_a_folder_gives_no_sources_but_a_pattern_that_asks_for_them_does(command):
    Path("art").mkdir()
    files = {"a.png": saved("PNG", "red"), "two.c": TWO.encode(), "main.c": b"int a;", "b.raw": RED_BLUE}
    for name, content in {**files, "c.bin": bin_9(0x12, (2, 1), RED_BLUE)}.items():
        Path("art", name).write_bytes(content)

    def names(*arguments):
        (record,) = command("export", *arguments, "--json", "-o", "out").records
        return [each["name"] for each in record["pictures"]]

    assert names("art") == ["a"]
    Path("set.toml").write_text(
        '[[pictures]]\nfiles = ["art", "art/*"]\n[[pictures]]\nfiles = ["art/*.c", "art/*.bin"]\n'
        '[[pictures]]\nfiles = "art/*.raw"\ninput_size = "2x1"\ninput_format = "rgb565"\n'
    )
    assert names("--manifest", "set.toml") == ["a", "icon", "dot", "c", "b"]
    assert (
        f"{Path('art/two.c').absolute().as_posix()}\n"
        in command("export", "--manifest", "set.toml", "--list-inputs").stdout
    )
