"""Small animations: some as the encoder writes them, and random ones that use the whole format."""

import functools
import random
from pathlib import Path

import numpy as np

import vqembed
from support import exact_streams
from vqembed.animation import changes, msvq_patches
from vqembed.bitstream import builtin, container
from vqembed.bitstream.animation_format import GRID, Coding, Contents, Frame, Memory, Patch
from vqembed.bitstream.header import ANIMATION, Alpha, Color, Header
from vqembed.pixels import with_channels

DURATIONS = [40, 0, 300, 70_000, 40]


@functools.cache
def _astronaut():
    return vqembed.read_image(Path(__file__).parents[2] / "samples/astronaut.png")


def moving_ball(width=53, height=43, ground="clear"):
    """Return five RGBA frames of a soft ball over a clear, plain or photo ground. One frame repeats."""
    under = np.zeros((height, width, 4), np.uint8)
    if ground != "clear":
        under[..., :3] = (
            _astronaut()[90 : 90 + height, 150 : 150 + width] if ground == "photo" else (9, 60, 90)
        )
        under[..., 3] = 255
    rows, columns = np.indices((height, width))
    frames = []
    for x, y in ((8, 9), (15, 12), (15, 12), (33, 30), (49, 38)):
        cover = (8 - np.hypot(columns - x, rows - y)).clip(0, 2)[..., np.newaxis] / 2
        ball = np.array([250, 180, 20, 255])
        frame = under + cover * (ball - under)
        if ground == "clear":
            frame[..., :3] = ball[:3] * (cover > 0)
        frames.append(frame.round().astype(np.uint8))
    return frames


def _mixed_frames():
    """A flat frame in which a piece of a photo comes, moves and goes."""
    frames = moving_ball(ground="plain")
    frames[1][3:40, 20:50, :3] = _astronaut()[90:127, 150:180]
    frames[3][:, :44, :3] = _astronaut()[100:143, 160:204]
    frames[3][16:24, 8:40] = frames[2][16:24, 8:40]
    return [frame[..., :3] for frame in frames]


# The frames and options that reach each piece of code.
VARIANTS = {
    "indexed-alpha": (moving_ball, {"scheme": "exact"}),
    "packed": (lambda: moving_ball(ground="plain"), {"scheme": "exact", "pixel_format": "gray2"}),
    "direct": (_mixed_frames, {"scheme": "exact"}),
    "msvq-alpha": (moving_ball, {"scheme": "msvq", "chroma": "444"}),
    "msvq-420": (lambda: moving_ball(ground="photo"), {"scheme": "msvq", "chroma": "420"}),
    "msvq-gray": (lambda: [frame[..., 1] for frame in moving_ball(ground="photo")], {"scheme": "msvq"}),
    "mixed": (_mixed_frames, {"pixel_format": "rgb565", "quality": 60}),
}


@functools.cache
def encoded(variant):
    make_frames, options = VARIANTS[variant]
    return vqembed.encode_animation(make_frames(), durations=DURATIONS, loops=3, **options)


class _Inventor:
    def __init__(self, chance, canvas):
        self.chance, self.canvas, self.memory = chance, canvas, Memory(canvas)
        self.stream = None

    def patch(self, x, y, width, height, has_holes):
        if self.chance.random() < 0.3:
            return self._msvq_patch(x, y, has_holes)
        coding = Coding.SAME_PREAMBLE
        if self.stream is None or self.chance.random() < 0.4:
            coding = self._new_preamble()
        place = Patch(coding, has_holes, x, y, width, height, b"")
        rows = self.stream.read_segment(width, height, self.memory.for_exact(place))
        hole = int.from_bytes(bytes(rows[0][-1]), "little") if coding is Coding.DIRECT_PREAMBLE else 0
        return Patch(coding, has_holes, x, y, width, height, self.stream.reader.take_bytes(), hole)

    def _new_preamble(self):
        form = self.chance.choice(exact_streams.FORMS)
        bits = exact_streams.Inventor(self.chance)
        bits.planned = exact_streams.preamble_fields(self.chance, form)
        self.stream = exact_streams.InventedStream(self.canvas, form == "direct", bits)
        self.stream.read_preamble(builtin.for_encoding("exact", None))
        self.memory.take_preamble(self.stream.preamble_bytes, form == "direct", self.stream.index_bits)
        return Coding.DIRECT_PREAMBLE if form == "direct" else Coding.INDEXED_PREAMBLE

    def _msvq_patch(self, x, y, has_holes):
        canvas, random = self.canvas, np.random.default_rng(self.chance.getrandbits(32))
        photo = _astronaut()[90 : 90 + canvas.height, 150 : 150 + canvas.width].copy()
        if canvas.color is Color.GRAY or self.chance.random() < 0.2:
            photo[:] = photo[..., :1]
        opacity = photo[..., 2] if canvas.alpha is Alpha.CODED else np.full_like(photo[..., 2], 255)
        cells = random.random((canvas.height, canvas.width)) < (0.5 if has_holes else 1)
        cells[y // GRID, x // GRID] = True
        cells[: y // GRID] = cells[:, : x // GRID] = False
        changed = changes.pixels_of(cells, cells.shape)
        frame = with_channels(np.dstack([photo, opacity]), canvas.channels)
        chroma = self.chance.choice(["420", "444"])
        return msvq_patches.code_patch(
            canvas, frame, changed, builtin.for_encoding("msvq", None), 200, 1, chroma, None
        )


def random_file(seed, size=None):
    """Its patches may overlap."""
    chance = random.Random(seed)
    width, height = size or (chance.choice([1, 7, 16, 41]), chance.choice([1, 9, 35]))
    color, alpha = chance.choice([Color.GRAY, Color.CHROMA_444]), chance.choice(list(Alpha))
    canvas = Header(ANIMATION, width, height, 0, 1100, color, alpha)
    inventor = _Inventor(chance, canvas)
    frames = [Frame(0, [inventor.patch(0, 0, width, height, has_holes=False)])]
    for _ in range(chance.randrange(5)):
        frame, pixels_left = Frame(chance.getrandbits(chance.choice([3, 10, 28]))), width * height
        for _ in range(chance.randrange(4)):
            x, y = chance.randrange(0, width, GRID), chance.randrange(0, height, GRID)
            if (width - x) * (height - y) <= pixels_left:
                extent = chance.randint(1, width - x), chance.randint(1, height - y)
                frame.patches.append(patch := inventor.patch(x, y, *extent, chance.random() < 0.7))
                pixels_left -= patch.width * patch.height
        frames.append(frame)
    ids = (builtin.for_encoding(kind, None).id for kind in ("exact", "msvq"))
    return container.pack(canvas, Contents(chance.getrandbits(16), *ids, frames).pack())


def damaged(file, chance):
    """Return the file with a bit flipped, most often in a field, or with another length or less memory."""
    header, payload = container.unpack(file)
    if chance.random() < 0.15:
        return container.pack(Header(**{**vars(header), "settings": chance.randrange(700)}), payload)
    at = chance.randrange(len(payload))
    if chance.random() < 0.6:
        frames = vqembed.bitstream.animation_format.unpack(header, payload).frames
        patch = chance.choice([patch for frame in frames for patch in frame.patches])
        at = payload.index(patch.pack()) + chance.randrange(-4, 6)
    flipped = payload[:at] + bytes([payload[at] ^ 1 << chance.randrange(8)]) + payload[at + 1 :]
    return container.pack(header, chance.choice([flipped] * 10 + [payload[:-1], payload + b"\0"]))
