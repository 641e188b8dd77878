"""GIF, APNG and WebP files are composed and timed as a browser shows them."""

import base64
import io
import json
import random
import re
import struct
import tracemalloc
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from PIL import Image

import vqembed
from support.animation_streams import moving_ball
from support.browser import run_in_chromium
from vqembed import VqeError
from vqembed.animation.preview import preview
from vqembed.pixels import with_channels

KEEP, CLEAR, RESTORE = range(3)
COLORS = {".": (0, 0, 0, 0), "r": (255, 0, 0, 255), "g": (0, 255, 0, 255), "b": (0, 0, 255, 255)}
COLORS["h"] = (255, 255, 255, 128)  # Not for a GIF.


class Layer(NamedTuple):
    rows: str  # Letters of COLORS, with a space between rows.
    x: int = 0
    y: int = 0
    disposal: int = KEEP
    duration: int = 50
    blends: bool = True

    @property
    def pixels(self):
        return np.array([[COLORS[letter] for letter in row] for row in self.rows.split()], np.uint8)


def gif(size, layers, repeats=None):
    palette = bytes(channel for letter in ".rgb" for channel in COLORS[letter][:3])
    data = b"GIF89a" + struct.pack("<HHBBB", *size, 0x81, 1, 0) + palette
    if repeats is not None:
        data += b"!\xff\x0bNETSCAPE2.0\3\1" + struct.pack("<H", repeats) + b"\0"
    for layer in layers:
        data += b"!\xf9\4" + struct.pack("<BHBB", 4 * (layer.disposal + 1) + 1, layer.duration // 10, 0, 0)
        data += b"," + struct.pack("<4HB", layer.x, layer.y, *layer.pixels.shape[1::-1], 0)
        # With codes of 8 bits, a short run of plain indices is valid LZW.
        codes = bytes([128, *(".rgb".index(letter) for letter in layer.rows.replace(" ", "")), 129])
        data += bytes([7, len(codes)]) + codes + b"\0"
    return data + b";"


def apng(size, layers, plays=0):
    def chunk(kind, body):
        return struct.pack(">I4s", len(body), kind) + body + struct.pack(">I", zlib.crc32(kind + body))

    data = b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBB3x", *size, 8, 6))
    data += chunk(b"acTL", struct.pack(">II", len(layers), plays))
    for number, layer in enumerate(layers):
        place = (max(2 * number - 1, 0), *layer.pixels.shape[1::-1], layer.x, layer.y)
        data += chunk(
            b"fcTL", struct.pack(">5IHHBB", *place, layer.duration, 1000, layer.disposal, layer.blends)
        )
        rows = zlib.compress(b"".join(b"\0" + row.tobytes() for row in layer.pixels))
        data += chunk(b"fdAT", struct.pack(">I", 2 * number) + rows) if number else chunk(b"IDAT", rows)
    return data + chunk(b"IEND", b"")


def webp(frames, **options):
    first, *later = map(Image.fromarray, frames)
    first.save(file := io.BytesIO(), "WEBP", save_all=True, append_images=later, lossless=True, **options)
    return file.getvalue()


def played(file):
    return vqembed.decode_animation(vqembed.encode_animation(io.BytesIO(file), scheme="exact"))


def letters(animation):
    names = {color: letter for letter, color in COLORS.items()}
    with_alpha = (with_channels(frame, 4) for frame in animation.frames)
    frames = ((frame * (frame[..., 3:] > 0)).tolist() for frame in with_alpha)
    return [" ".join("".join(names[tuple(pixel)] for pixel in row) for row in frame) for frame in frames]


@pytest.mark.parametrize("write", [gif, apng])
def test_each_disposal_leaves_what_a_browser_leaves(write):
    layers = [
        Layer("rrr rrr"),
        Layer("g. .g", 0, 0, RESTORE),
        Layer("bb", 1, 1, CLEAR),
        Layer("g", 2, 0, KEEP),
        Layer(". b", 2, 0),
    ]
    assert letters(played(write((3, 2), layers))) == ["rrr rrr", "grr rgr", "rrr rbb", "rrg r..", "rrg r.b"]


def test_an_apng_blends_alpha_or_replaces_it():
    frames = played(apng((3, 1), [Layer("r.h"), Layer("hhh"), Layer(".h", blends=False)])).frames
    assert frames[1].tolist() == [[[255, 128, 128, 255], [255, 255, 255, 128], [255, 255, 255, 192]]]
    assert frames[2][0, :, 3].tolist() == [0, 128, 192]


def test_times_and_loops_are_those_of_a_browser():
    layers = [
        Layer(letter, duration=duration) for letter, duration in zip("rgbr", (0, 10, 20, 700), strict=True)
    ]
    assert (
        played(gif((1, 1), layers)).durations == played(apng((1, 1), layers)).durations == [100, 100, 20, 700]
    )
    assert [played(gif((1, 1), layers, repeats)).loops for repeats in (None, 0, 1, 65535)] == [1, 0, 2, 65535]
    assert [played(apng((1, 1), layers, plays)).loops for plays in (0, 1, 2)] == [0, 1, 2]
    animation = played(webp([layer.pixels for layer in layers], duration=[5, 20, 30, 40], loop=3))
    assert (letters(animation), animation.durations, animation.loops) == ([*"rgbr"], [100, 20, 30, 40], 3)


def with_local_palette(file, palette):
    """Give the last frame four colours of its own."""
    at = file.rindex(b",") + 9
    return file[:at] + b"\x81" + palette + file[at + 1 :]


GRAY_FRAME = with_local_palette(gif((2, 1), [Layer("rr"), Layer("rb")]), bytes(sorted([0, 1, 2, 3] * 3)))
OFFSET = gif((3, 1), [Layer("g", 1)]).replace(b"!\xf9\4\5", b"!\xf9\4\4")  # With no clear index.
FOUR = gif((1, 1), list(map(Layer, "rgbr")))
THIRD = [match.start() for match in re.finditer(b"!\xf9", FOUR)][2]


def test_a_frames_own_gray_palette_counts():
    assert played(GRAY_FRAME).frames[1].tolist() == [[[1, 1, 1], [3, 3, 3]]]


def test_a_still_is_the_first_frame():
    assert vqembed.read_image(io.BytesIO(OFFSET))[0, :, 3].tolist() == [0, 255, 0]
    file = apng((1, 1), [Layer("g"), Layer("b")])
    for start in (FOUR[: THIRD + 12], file[:-20]):  # Later frames do not matter.
        with pytest.warns(UserWarning, match="only the first frame"):
            assert vqembed.read_image(io.BytesIO(start)).tolist() in ([[[*COLORS[each]]]] for each in "rg")


@pytest.mark.parametrize(
    ("file", "frames", "notice"),
    [
        (FOUR[:THIRD] + b"\0\0" + FOUR[THIRD:], "rgbr", r"stray bytes between its blocks \(2\)"),
        (FOUR[:THIRD], "rg", "cut short after frame 2"),
        (FOUR[: THIRD + 3], "rg", "cut short after frame 2"),
    ],
    ids=["stray", "cut", "cut in an extension"],
)
def test_a_gif_is_read_as_far_as_it_goes_and_that_is_said(file, frames, notice):
    with pytest.warns(UserWarning, match=notice):
        assert letters(played(file)) == [*frames]


@pytest.mark.parametrize("kind", ["acTL", "fcTL", "IDAT", "fdAT"])
def test_an_apngs_crcs_are_checked(kind):
    file = bytearray(apng((1, 1), [Layer("r"), Layer("g")]))
    at = file.rindex(kind.encode())
    file[at + 4 + file[at - 1]] ^= 1
    with pytest.raises(VqeError, match=f"its {kind} chunk at byte {at - 4} has a wrong CRC"):
        played(file)


def test_a_canvas_that_is_too_wide_is_refused_before_it_is_made(monkeypatch):
    monkeypatch.delattr(Image, "new")
    for read in (played, lambda file: vqembed.read_image(io.BytesIO(file))):
        with pytest.raises(VqeError, match="65535x4000"):
            read(gif((65535, 4000), [Layer("r")]))


def test_a_preview_keeps_long_times_or_says_so():
    frames, notices = [Layer(each).pixels[..., :3] for each in ("rg", "rb", "rb")], []
    durations = [70_000, 60_000_000, 20]
    assert played(preview(frames, durations, 0, "PNG", notices.append)).durations == durations
    animation = played(preview(frames, durations, 0, "GIF", notices.append))
    assert (letters(animation), animation.durations) == (["rg", "rb", "rb"], [70_000, 655_350, 20])
    assert notices == ["the file cannot hold a frame's time of 60,000,000 ms, so it gets 655,350 ms"]


@pytest.mark.parametrize(
    "arguments", [("decode", "a.vqe", "-o", "a.apng"), ("decode", "a.vqe", "-o", "b.gif")]
)
def test_decode_holds_only_a_few_frames_at_once(arguments, command):
    frames = np.zeros((60, 128, 128, 3), np.uint8)
    frames[np.arange(60), 0, np.arange(60), 0] = 255
    Path("a.vqe").write_bytes(vqembed.encode_animation(frames, scheme="exact"))
    Image.init()
    tracemalloc.start()
    try:
        assert command(*arguments).status == 0
        assert tracemalloc.get_traced_memory()[1] < frames.nbytes / 3
    finally:
        tracemalloc.stop()


def test_compare_takes_very_long_frames(command):
    Path("a.gif").write_bytes(FOUR)
    assert command("compare", "a.gif", "--animate", "--durations", "60000000", "-o", "a.html").status == 0


@pytest.mark.parametrize("loops", [0, 1, 4])
@pytest.mark.parametrize("file_format", ["PNG", "GIF"])
def test_a_preview_plays_as_its_animation_does(file_format, loops):
    rows = ["r. .b", ".g .b", "b. .."]
    animation = played(preview([Layer(each).pixels for each in rows], [20, 300, 40], loops, file_format))
    assert (letters(animation), animation.durations, animation.loops) == (rows, [20, 300, 40], loops)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("write", [gif, apng, lambda size, layers: webp([each.pixels for each in layers])])
def test_a_damaged_file_plays_or_gets_an_error_of_ours(write):
    file, chance = (
        write((2, 2), [Layer("rg b."), Layer("g. .r", disposal=CLEAR), Layer("bb rr")]),
        random.Random(1),
    )
    changed = [file[:length] for length in range(0, len(file), 3)]
    for at in chance.choices(range(len(file)), k=100):
        changed.append(file[:at] + bytes([chance.choice([0, 1, 2, 9])]) + file[at + 1 :])
    outcomes = set()
    for each in changed:
        try:
            outcomes.add(len(played(each).frames))
        except VqeError:
            outcomes.add(None)
    assert {None, 3} <= outcomes


@pytest.mark.parametrize("write", [gif, apng])
def test_a_small_file_past_the_limits_is_refused_before_any_frame_is_drawn(write, monkeypatch):
    monkeypatch.delattr(Image, "alpha_composite")
    with pytest.raises(VqeError, match="limit of 268,435,456 pixels"):
        played(write((4000, 4000), [Layer("r")] * 17))
    with pytest.raises(VqeError, match="limit of 10,000 frames"):
        played(write((1, 1), [Layer("r")] * 10_001))


BROWSER_PAGE = """<script type="module">
const seen = [];
for (const [type, text] of FILES) {
  const decoder = new ImageDecoder({type, data: Uint8Array.from(atob(text), letter => letter.charCodeAt())});
  await Promise.all([decoder.tracks.ready, decoder.completed]);
  const track = decoder.tracks.selectedTrack, frames = [], durations = [];
  for (let frameIndex = 0; frameIndex < track.frameCount; frameIndex++) {
    const {image} = await decoder.decode({frameIndex});
    const canvas = new OffscreenCanvas(image.displayWidth, image.displayHeight).getContext("2d");
    canvas.drawImage(image, 0, 0);
    frames.push(...canvas.getImageData(0, 0, image.displayWidth, image.displayHeight).data);
    durations.push(image.duration / 1000);
    image.close();
  }
  seen.push([frames, durations, isFinite(track.repetitionCount) ? track.repetitionCount + 1 : 0]);
}
console.log(`SEEN ${JSON.stringify(seen)} END`);
</script>"""


def seen_in_chromium(files, folder):
    listed = json.dumps([(f"image/{kind}", base64.b64encode(file).decode()) for kind, file in files])
    return run_in_chromium(BROWSER_PAGE.replace("FILES", listed), folder)


def random_layers(chance, alphabet):
    for number in range(6):
        x, y = (chance.randrange(4), chance.randrange(3)) if number else (0, 0)
        width, height = (chance.randint(1, 5 - x), chance.randint(1, 4 - y)) if number else (5, 4)
        rows = " ".join("".join(chance.choices(alphabet, k=width)) for _ in range(height))
        yield Layer(rows, x, y, chance.randrange(3), chance.choice([20, 250]), chance.random() < 0.7)


@pytest.mark.toolchain
def test_chromium_shows_the_same_frames_for_as_long(tmp_path, require_tools):
    """Its decoder does not tell of the longer time that very short frames get on the screen."""
    require_tools("chromium")
    chance = random.Random(5)
    files = [("webp", webp(moving_ball(24, 20)[:2] * 2, duration=[15, 20, 30, 40], loop=2))]
    files += [("gif", GRAY_FRAME), ("gif", gif((2, 2), [Layer("rgb"), Layer("bb gg", 2, 1)]))]
    for repeats in (None, 0, 1, 5) * 4:
        files.append(("gif", gif((5, 4), list(random_layers(chance, ".rgb")), repeats)))
        files.append(("png", apng((5, 4), list(random_layers(chance, ".rgbh")), repeats or 0)))

    def premultiplied(frames):
        pixels = np.reshape(frames, (-1, 4)).astype(int)
        return np.hstack([pixels[:, :3] * pixels[:, 3:] / 255, pixels[:, 3:]])

    for (kind, file), (frames, durations, loops) in zip(
        files, seen_in_chromium(files, tmp_path), strict=True
    ):
        ours = played(file)
        assert (ours.durations, ours.loops) == (durations, loops), kind
        difference = premultiplied([with_channels(each, 4) for each in ours.frames]) - premultiplied(frames)
        assert np.abs(difference).max() <= (0 if kind == "gif" else 3), kind  # Blending rounds differently.
