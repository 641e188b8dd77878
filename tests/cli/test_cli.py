"""The commands and their flags. test_cli_files.py covers batches, outputs, pipes and signals."""

import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import vqembed
from vqembed import cli
from vqembed.display import panel
from vqembed.schemes import SCHEMES
from vqembed.training import TRAINERS


@pytest.fixture
def photo(tmp_path, astronaut):
    """The pixels of photo.png, which lies in the current folder beside photo.vqe."""
    pixels = astronaut[80:128, 190:254]
    Image.fromarray(pixels).save(tmp_path / "photo.png")
    (tmp_path / "photo.vqe").write_bytes(vqembed.encode(pixels))
    return pixels


def decoded(name):
    return vqembed.decode(Path(name).read_bytes())


def test_the_version_is_that_of_the_package(command):
    assert command("--version").stdout == f"vqembed {vqembed.__version__}\n"


@pytest.mark.parametrize("name", cli.vqembed.commands)
def test_each_help_has_examples_that_parse(name, command):
    examples = command(name, "--help").stdout.partition("Example")[2].split()
    assert name in examples
    flags = {flag for each in cli.vqembed.commands.values() for param in each.params for flag in param.opts}
    assert {word for word in examples if word.startswith("--")} <= flags


@pytest.mark.parametrize(("name", "owners"), [("encode", SCHEMES), ("train", TRAINERS)])
def test_every_keyword_argument_is_a_flag(name, owners, command):
    text = command(name, "--help").stdout
    for option in (option for owner in owners.values() for option in owner.options):
        assert f"--{option.name.replace('_', '-')} " in text


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--quality 85 --effort 2 --chroma 444", {"quality": 85, "effort": 2, "chroma": "444"}),
        ("--max-bytes 0.5k", {"max_bytes": 512}),
        ("--psnr 31.5", {"psnr": 31.5}),
        ("--scheme vq --index-coder soc4", {"scheme": "vq", "index_coder": "soc4"}),
        ("--scheme mrvq --threshold 100", {"scheme": "mrvq", "threshold": 100}),
    ],
)
def test_encode_writes_what_the_function_returns(flags, options, command, photo):
    (record,) = command("encode", "photo.png", "-o", "out.vqe", "--json", *flags.split()).records
    assert Path("out.vqe").read_bytes() == vqembed.encode(photo, **options)
    assert (record["output"], record["file_bytes"]) == ("out.vqe", Path("out.vqe").stat().st_size)


def test_encode_fits_the_picture_first(command, photo):
    command("encode", "photo.png", "--resize", "20x10", "--resize-mode", "fill", "--rotate", "90", "--gray")
    fitted = vqembed.read_image(photo, resize=(20, 10), resize_mode="fill", rotate=90, gray=True)
    assert Path("photo.vqe").read_bytes() == vqembed.encode(fitted)


def test_a_gray_picture_saved_as_rgb_is_stored_as_gray(command, camera):
    Image.fromarray(camera[:20, :30]).convert("RGB").save("gray.png")
    assert command("encode", "gray.png", "--scheme", "vq").stderr == ""
    assert command("encode", "gray.png", "--json").records[0]["color"] == "gray"


def test_a_gray_scheme_says_that_it_converts_unless_told_to_be_quiet(command, photo):
    assert "photo.png: converted to gray" in command("encode", "photo.png", "--scheme", "hybrid").stderr
    quiet = command("encode", "photo.png", "--scheme", "hybrid", "--quiet")
    assert (quiet.status, quiet.stdout, quiet.stderr) == (0, "", "")


def test_an_animation_gets_a_notice(command):
    Image.new("L", (4, 4), 0).save("moving.gif", save_all=True, append_images=[Image.new("L", (4, 4), 99)])
    assert "moving.gif: it has several frames" in command("encode", "moving.gif").stderr


@pytest.mark.parametrize(
    ("line", "status", "named"),
    [
        ("squash photo.png", 2, "squash"),
        ("encode", 2, "IMAGE"),
        ("encode photo.png --quality 0", 2, "--quality must be from 1 to 100"),
        ("encode photo.png --quality high", 2, "--quality"),
        ("encode photo.png --quality 50 --psnr 30", 2, "only one of --quality and --psnr"),
        ("encode photo.png --scheme vq --quality 50", 2, "scheme vq does not use --quality"),
        ("encode photo.png --scheme vq --index-coder zip", 2, "soc4"),
        ("encode photo.png --max-bytes lots", 2, "8000, 200k or 1.5M"),
        ("encode photo.png --max-bytes 25", 1, "photo.png: "),
        ("encode photo.png --resize big", 2, "320x240"),
        ("encode photo.png --background blurple", 2, "blurple"),
        ("encode photo.png --jobs 0", 2, "--jobs"),
        ("encode photo.png --codebook photo.png", 1, "photo.png: not a codebook"),
        ("encode missing.png", 1, "cannot read missing.png"),
        ("decode photo.png -o out.png", 1, "photo.png: not a .vqe file"),
        ("decode photo.vqe -o out.docx", 2, "cannot write .docx"),
        ("decode photo.vqe -o out.png --dither", 2, "--pixel-format"),
        ("info photo.png", 1, "not a .vqe file"),
        ("train photo.png -o out.vqb --scheme multilevel", 2, "needs no training"),
        ("train photo.png -o out.vqb --size 16", 2, "scheme msvq does not use --size"),
        ("compare photo.png -o out.html --scheme vq --quality 5", 2, "none of the chosen schemes"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_no_file(line, status, named, command, photo):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = command(*line.split())
    assert outcome.status == status
    assert named in outcome.error
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("name", ["out.png", "out.TIF", "out.webp", "out.bmp", "out.ppm", "no-extension"])
def test_decode_writes_the_pixels_without_loss(name, command, photo):
    assert command("decode", "photo.vqe", "-o", name).status == 0
    assert np.array_equal(vqembed.read_image(name), decoded("photo.vqe"))


def test_decode_gives_a_panels_bytes_or_a_preview_of_them(command, photo):
    frame = panel.to_panel(decoded("photo.vqe"), "gray2", dither=True)
    decode = ("decode", "photo.vqe", "--pixel-format", "gray2", "--dither", "-o")
    assert command(*decode, "-").data == frame
    command(*decode, "frame.bin")
    assert Path("frame.bin").read_bytes() == frame
    preview = vqembed.read_image(io.BytesIO(command(*decode, "-", "--format", "png").data))
    assert np.array_equal(preview, panel.from_panel(frame, "gray2", 64, 48))


def test_decode_never_drops_transparency_in_silence(command):
    Path("clear.vqe").write_bytes(vqembed.encode(np.zeros((16, 16, 4), np.uint8)))
    assert "cannot store transparency" in command("decode", "clear.vqe", "-o", "out.bmp").error
    assert (
        "drops the transparency"
        in command("decode", "clear.vqe", "--pixel-format", "gray8", "-o", "-").stderr
    )
    command("decode", "clear.vqe", "--background", "red", "-o", "out.bmp")
    assert (vqembed.read_image("out.bmp") == (255, 0, 0)).all()


def test_info_describes_a_picture(command, photo):
    facts = vqembed.info(Path("photo.vqe").read_bytes())
    assert command("info", "photo.vqe", "--json").records == [{"input": "photo.vqe", **vars(facts)}]
    text = command("info", "photo.vqe").stdout
    assert "64x48 colour" in text
    assert f"{facts.codebook_id:08x}, built in" in text


def test_a_trained_codebook_serves_encode_info_and_decode(command, photo):
    assert (
        command("train", "photo.png", "--scheme", "vq", "--size", 16, "--seed", 3, "-o", "own.vqb").status
        == 0
    )
    book = vqembed.train(photo, scheme="vq", size=16, seed=3)
    assert vqembed.Codebook.load("own.vqb") == book
    assert command("info", "own.vqb", "--json").records[0]["codebook_id"] == book.id

    assert "trained for vq" in command("encode", "photo.png", "--codebook", "own.vqb").error
    command("encode", "photo.png", "--scheme", "vq", "--codebook", "own.vqb")
    assert "not built in" in command("info", "photo.vqe").stdout
    assert f"needs codebook {book.id:08x}" in command("decode", "photo.vqe", "-o", "out.png").error
    assert command("decode", "photo.vqe", "--codebook", "own.vqb", "-o", "out.png").status == 0
