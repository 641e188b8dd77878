"""Animations in the commands and in a manifest."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import vqembed
from vqembed.metrics import psnr


@pytest.fixture(autouse=True)
def frames(tmp_path):
    """A square that moves: as art/spin.gif and as art/walk/frame1.png to frame11.png, and a still."""
    frames = [np.full((16, 32, 3), (0, 0, 255), np.uint8) for _ in range(11)]
    (tmp_path / "art/walk").mkdir(parents=True)
    for number, frame in enumerate(frames, start=1):
        frame[4:8, 2 * number : 2 * number + 4] = 255, 255, 0
        Image.fromarray(frame).save(tmp_path / f"art/walk/frame{number}.png")
    first, *later = map(Image.fromarray, frames)
    first.save(tmp_path / "art/spin.gif", save_all=True, append_images=later, duration=40, loop=2)
    first.save(tmp_path / "art/logo.png")
    return np.array(frames)


@pytest.fixture
def film(tmp_path, astronaut):
    """A pan over a photo, as film/0.png to 3.png."""
    (tmp_path / "film").mkdir()
    frames = np.array([astronaut[80:128, 190 + 9 * step : 254 + 9 * step] for step in range(4)])
    for number, frame in enumerate(frames):
        Image.fromarray(frame).save(tmp_path / f"film/{number}.png")
    return frames


def played(name):
    return vqembed.decode_animation(Path(name).read_bytes())


def test_an_animated_file_keeps_its_frames_only_when_asked(command, frames):
    assert "animation of 11 frames" in command("encode", "art/spin.gif", "--animate", "-o", "a.vqe").stdout
    assert Path("a.vqe").read_bytes() == vqembed.encode_animation("art/spin.gif")
    assert np.array_equal(played("a.vqe").frames, frames)
    assert "11 in 440 ms, played 3 times" in command("info", "a.vqe").stdout
    assert command("encode", "art/spin.gif", "-o", "b.vqe", "--json").records[0]["scheme"] == "msvq"


def test_frames_are_joined_in_natural_order_and_fitted(command, frames):
    as_a_shell_sorts = sorted(map(str, Path("art/walk").iterdir()))
    flags = ["--animate", "--durations", 70, "--loops", 1, "--mirror", "-o", "a.vqe"]
    for arguments in (["art/walk"], ["art/walk/*.png"], as_a_shell_sorts):
        assert "frame1.png to frame11.png: 11 frames" in command("encode", *arguments, *flags).stderr
        animation = played("a.vqe")
        assert np.array_equal(animation.frames, frames[:, :, ::-1])
        assert (animation.durations, animation.loops) == ([70] * 11, 1)


def test_frames_that_are_no_series_keep_the_order_given(command, frames):
    command(
        "encode", "art/walk/frame5.png", "art/logo.png", "--animate", "--durations", "20,500", "-o", "a.vqe"
    )
    assert np.array_equal(played("a.vqe").frames, frames[[4, 0]])
    assert played("a.vqe").durations == [20, 500]


def test_a_folder_gives_animations_and_stills(command):
    for name, side in {
        "icon_16": 16,
        "icon_32": 32,
        "cat2_01": 8,
        "cat2_02": 8,
        "1-up2": 8,
        "2-up2": 8,
    }.items():
        Image.new("L", (side, side)).save(f"art/{name}.png")
    outcome = command("encode", "art", "--animate", "--json", "-o", "out")
    counts = {Path(record["output"]).stem: record["frames"] for record in outcome.records}
    assert counts == {"up2": 2, "cat2": 2, "icon_16": 1, "icon_32": 1, "logo": 1, "spin": 11, "walk": 11}
    assert "icon_32.png: they differ in size" in outcome.stderr
    assert "nothing is animated" in command("encode", "art/icon*.png", "--animate", "-o", "out").stderr


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("art/spin.gif --loops 2", "--loops needs --animate"),
        ("art/spin.gif --animate --loops -1", "--loops must be from 0"),
        ("art/spin.gif --animate --durations 1s", "such as 80"),
        ("art/spin.gif --animate --durations 20,30", "2 durations for 11 frames"),
        ("art/spin.gif --animate --scheme vq", "not vq"),
        ("art --animate", "spin.gif is no still picture"),
        ("art/walk missing.png --animate", "missing.png"),
        ("art/walk film --animate", "frame 12 is 64x48"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(arguments, named, command, film):
    assert named in command("encode", *arguments.split(), "-o", "a.vqe").error
    assert not Path("a.vqe").exists()


@pytest.mark.parametrize("name", ["preview.gif", "preview.apng"])
def test_decode_gives_the_first_frame_or_a_preview(name, command, frames):
    command("encode", "art/spin.gif", "--animate", "-o", "a.vqe")
    assert "the first of 11 frames" in command("decode", "a.vqe", "-o", "first.png").stderr
    assert np.array_equal(vqembed.read_image("first.png"), frames[0])
    assert command("decode", "a.vqe", "--pixel-format", "rgb565", "-o", name).stderr == ""
    assert vqembed.encode_animation(name) == Path("a.vqe").read_bytes()


def test_an_export_shares_its_budget_with_animations_and_judges_all_frames(command, film):
    (record,) = command("export", "film", "art", "--animate", "--budget", 2500, "--json", "-o", "out").records
    assert 2000 < record["picture_bytes"] <= 2500
    found = {picture["name"]: (picture["frames"], picture["exact"]) for picture in record["pictures"]}
    assert found == {"film": (4, False), "logo": (1, True), "spin": (11, True), "walk": (11, True)}

    flags = ["film", "--animate", "--scheme", "msvq", "--quality", 30, "--json"]
    command("encode", *flags, "-o", "a.vqe")
    (picture,) = command("export", *flags, "-o", "out").records[0]["pictures"]
    assert math.isclose(picture["psnr"], psnr(np.vstack(film), np.vstack(played("a.vqe").frames)))


def test_a_manifest_animates_the_groups_that_say_so(command):
    Path("art/set.toml").write_text(
        """loops = 1
        pictures = [
            {files = "spin.gif", animate = true},
            {files = "spin.gif", name = "still"},
            {files = "walk", animate = true, durations = 50},
            {files = ["walk/frame3.png", "logo.png"], animate = true, durations = [20, 30], name = "blink"},
        ]"""
    )
    (record,) = command("export", "--manifest", "art/set.toml", "--json", "-o", "out").records
    counts = {picture["name"]: picture["frames"] for picture in record["pictures"]}
    assert counts == {"spin": 11, "still": 1, "walk": 11, "blink": 2}
    assert "walk/frame11.png" in command("export", "--manifest", "art/set.toml", "--list-inputs").stdout


def test_animate_at_the_top_of_a_manifest_leaves_a_lone_still_as_it_is(command):
    Path("art/set.toml").write_text('animate = true\npictures = [{files = "spin.gif"}, {files = "logo.png"}]')
    outcome = command("export", "--manifest", "art/set.toml", "--json", "-o", "out")
    assert [each["scheme"] for each in outcome.records[0]["pictures"]] == ["animation", "exact"]
    assert "nothing is animated" not in outcome.stderr


def test_the_sheet_plays_animations_beside_gif(command):
    records = command("compare", "art", "--animate", "--json", "-o", "page.html").records
    sheet = next(record["sheet"] for record in records if record["input"].endswith("spin.gif"))
    assert sheet["raw_bytes"] == 11 * 16 * 32 * 2
    assert sheet["vqembed_bytes"] < sheet["gif_bytes"] <= Path("art/spin.gif").stat().st_size
    assert "PNGdec and AnimatedGIF" in Path("page.html").read_text("utf-8")


@pytest.mark.parametrize("name", ["encode", "export"])
def test_a_photo_on_very_few_colours_gets_a_word_on_dithering(name, command, film):
    def note(picture, *flags):
        return "--dither" in command(name, picture, *flags, "-o", "out/").stderr

    assert note("film/0.png", "--pixel-format", "gray2")
    assert not note("film/0.png", "--pixel-format", "gray2", "--dither")
    assert not note("film/0.png", "--pixel-format", "gray4")
    assert not note("art/logo.png", "--pixel-format", "gray2")


@pytest.mark.parametrize("width", [100, 321, 800])
def test_tables_alone_bring_the_player_with_room_for_any_animation_of_the_screen(width, command, astronaut):
    def work_size(*arguments):
        command("export", *arguments, "--tables-only", "-o", "out")
        assert Path("out/vqe_animation.c").exists()
        return int(re.search(r"PICTURES_WORK_SIZE (\d+)", Path("out/pictures.h").read_text())[1])

    photo = np.tile(np.dstack([astronaut, astronaut[..., 0]])[100:140], (1, 2, 1))[:, :width]
    few = vqembed.decode(vqembed.encode(photo[::-1], scheme="exact", colors=256))
    most = work_size("--animate", "--resize", f"{width}x40")
    for frames, options in ([photo], {"scheme": "exact"}), ([few, photo], {"chroma": "444", "quality": 90}):
        Path("a.vqe").write_bytes(vqembed.encode_animation(frames, **options))
        assert most / 2 < work_size("a.vqe") <= most
