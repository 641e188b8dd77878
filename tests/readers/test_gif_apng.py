"""GIF, APNG and WebP files are composed and timed as a browser shows them."""

import base64
import io
import json
import random
import re
import struct
import subprocess
import threading
import zlib
from typing import NamedTuple

import numpy as np
import pytest
from PIL import Image

import vqembed
from support.animation_streams import moving_ball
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
    frames = (with_channels(frame, 4).tolist() for frame in animation.frames)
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


@pytest.mark.parametrize("loops", [0, 1, 4])
@pytest.mark.parametrize("file_format", ["PNG", "GIF"])
def test_a_preview_plays_as_its_animation_does(file_format, loops):
    rows = ["r. .b", ".g .b", "b. .."]
    animation = played(preview([Layer(each).pixels for each in rows], [20, 300, 40], loops, file_format))
    assert (letters(animation), animation.durations, animation.loops) == (rows, [20, 300, 40], loops)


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
    (folder / "page.html").write_text(BROWSER_PAGE.replace("FILES", listed))
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--enable-logging=stderr"]
    line = ["chromium", *flags, f"--user-data-dir={folder}/own", (folder / "page.html").as_uri()]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as browser:
        watchdog = threading.Timer(120, browser.terminate)
        watchdog.start()
        report = next((text for text in browser.stderr if ":CONSOLE" in text), "")
        watchdog.cancel()
        browser.terminate()
    assert "SEEN" in report
    return json.loads(re.search("SEEN (.*) END", report)[1])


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
