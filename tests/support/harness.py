"""Runs batches of jobs through the C decoder (job.c, driver.c), and knows what they should give."""

import functools
import struct
from dataclasses import dataclass, field, replace
from pathlib import Path
from unittest import mock

import numpy as np

import vqembed
from vqembed import codec, conformance
from vqembed.bitstream import container
from vqembed.bitstream.header import Alpha, Color, Header
from vqembed.display.panel import PIXEL_FORMATS
from vqembed.firmware import boards, exporting
from vqembed.firmware.schemes.decoder import Feature
from vqembed.firmware.sources import FIRMWARE_REF
from vqembed.schemes import SCHEMES

HERE = Path(__file__).parents[1] / "firmware"  # The C sources of the tests.
ROOT = HERE.parent.parent
PIECES = ("units", "strips", "frame")
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]

OK, DONE = 0, 1
MAGIC, VERSION, SCHEME, PLANES, TABLES, TRUNCATED, DAMAGED, CRC, READ, BUFFER, USAGE = range(-1, -12, -1)

RAW_ID = 0x7E57
ROWS_INDEXED, ROWS_REFUSED = 0x400, 0x800
RECORD = struct.Struct(">c6i")


@dataclass(frozen=True)
class Job:
    file: bytes = field(repr=False)
    format: str = "gray8"
    pieces: str = "units"
    dither: bool = False
    blend: bool = False
    crc: bool = False
    window: tuple[int, int, int, int] | None = None
    offsets: tuple[int, int, int] = (0, 0, 0)  # Of the file, the work area and the output.
    gap: int = 0
    work_shortfall: int = 0
    output_shortfall: int = 0
    stream_buffer: int = 0
    read_limit: int = 1 << 30
    fail_at: int = -1
    rewind_after: int = 0
    color: int = -1
    background: int = -1
    each_frame: bool = False
    backdrop: bool = False

    def pack(self):
        words = [
            *(len(self.file), list(PIXEL_FORMATS).index(self.format), PIECES.index(self.pieces)),
            *(
                self.dither,
                self.blend,
                self.crc,
                self.color,
                self.background,
                self.window is not None,
                *(self.window or (0,) * 4),
            ),
            *(*self.offsets, self.gap, self.work_shortfall, self.output_shortfall),
            *(self.stream_buffer, self.read_limit, self.fail_at, self.rewind_after),
            *(self.each_frame, self.backdrop),
        ]
        return struct.pack(f">{len(words)}i", *words) + self.file


@dataclass(frozen=True)
class Piece:
    x: int
    y: int
    width: int
    height: int
    stride: int
    data: bytes = field(repr=False)


@dataclass(frozen=True)
class Frame:
    pieces: list[Piece]
    delay: int
    number: int
    count: int
    loops: int


@dataclass(frozen=True)
class Result:
    frames: list[Frame]  # With `each_frame`.
    pieces: list[Piece]  # Those after the last whole frame.
    status: int
    work_size: int
    output_size: int
    calls: int
    bytes_read: int
    most_read_in_a_call: int


class Driver:
    """The decoder with every scheme, compiled once. Each batch of jobs is linked to it and run."""

    def __init__(self, target, folder, flags, optimize="speed", files=None, codebook=None):
        self.target, self.folder, self.flags = target, folder, flags
        sources = export_everything(folder / "export", optimize, files, codebook)
        warnings = [] if SANITIZE[0] in flags else STRICT  # Instrumented loops draw warnings of their own.
        options = ["-std=c99", *warnings, *flags, f"-I{folder / 'export'}", f"-I{FIRMWARE_REF / 'src/core'}"]
        objects = boards.compile_sources(
            target, [HERE / "driver.c", HERE / "job.c", *sources], folder, options
        )
        self.objects = [*objects, *(flag for flag in flags if "sanitize" in flag)]

    def run(self, jobs):
        (self.folder / "jobs.bin").write_bytes(b"".join(job.pack() for job in jobs) + b"\xff" * 4)
        listing = self.folder / "jobs.s"
        listing.write_text('.section .rodata\n.global jobs\njobs: .incbin "jobs.bin"\n')
        program = boards.link(self.target, [*self.objects, listing, "-Wl,-z,noexecstack"], self.folder)
        results = list(_parse(boards.run(self.target, program).output))
        assert len(results) == len(jobs)
        return results

    def check(self, cases):
        """Run (job, pixels) pairs, each of which must give its pixels."""
        results = self.run([job for job, _ in cases])
        for (job, pixels), result in zip(cases, results, strict=True):
            assert result.status == DONE, job
            check_pieces(job, pixels, result)
        return results


def _parse(output):
    frames, pieces, at = [], [], 0
    while at < len(output):
        tag, *words = RECORD.unpack_from(output, at)
        at += RECORD.size
        if tag == b"P":
            pieces.append(Piece(*words[:5], output[at : at + words[5]]))
            at += words[5]
        elif tag == b"F":
            frames.append(Frame(pieces, *words[:4]))
            pieces = []
        else:
            yield Result(frames, pieces, *words)
            frames, pieces = [], []


def pattern(size):
    """What a job's buffer holds before the decoder writes."""
    places = np.arange(size)
    return (places * 37 + (places >> 8) + 11).astype(np.uint8)


def check_pieces(job, pixels, result, unchanged=False):
    """Require that the pieces cover the window once, with the bytes that Python gives.

    They may leave out the pixels of the mask `unchanged`.
    """
    height, width = pixels.shape[:2]
    left, top, window_width, window_height = job.window or (0, 0, width, height)
    expected_cover = np.zeros((height, width), int)
    expected_cover[max(top, 0) : max(top + window_height, 0), max(left, 0) : max(left + window_width, 0)] = 1
    cover = np.zeros_like(expected_cover)
    for piece in result.pieces:
        x, y = left + piece.x, top + piece.y
        inside = np.s_[max(y, 0) : max(y + piece.height, 0), max(x, 0) : max(x + piece.width, 0)]
        cover[inside] += 1
        if job.pieces != "frame":
            assert cover[inside].shape == (piece.height, piece.width), (job, piece)
        assert piece.data == _expected_bytes(job, pixels, piece, x, y), (job, piece)
    assert ((cover == expected_cover) | (cover == 0) & unchanged).all(), job


def _expected_bytes(job, pixels, piece, x, y):
    """Return the buffer of a piece whose corner is (x, y) of the picture."""
    chosen = PIXEL_FORMATS[job.format]
    lines, line_size = chosen.shape(piece.width, piece.height)
    assert piece.stride == line_size + (job.gap if job.pieces == "frame" else 0)
    has_alpha = container.unpack(job.file)[0].alpha is Alpha.CODED
    blends = (job.blend or job.backdrop) and has_alpha and job.background < 0

    second_stride, second_size = (
        size * chosen.second_bits // chosen.bits for size in (piece.stride, line_size)
    )
    buffer = pattern(lines * (piece.stride + second_stride))
    if job.pieces != "frame" and not blends:
        buffer[:] = 0  # The padding of a piece of its own.
    first, second = (plane.reshape(lines, -1) for plane in np.split(buffer, [lines * piece.stride]))
    planes = [first[:, :line_size], second[:, :second_size]]

    # Seen as pixels, with those of the padding. Half a pixel of padding takes two more bytes to make whole.
    width = 8 * line_size // chosen.bits + (8 * line_size % chosen.bits > 0)
    full_size = (piece.width, 8 * lines) if chosen.is_paged else (width, lines)
    padded = np.pad(planes[0], [(0, 0), (0, chosen.shape(*full_size)[1] - line_size)])
    codes = chosen.unpack(padded.tobytes() + planes[1].tobytes(), *full_size)
    rows = range(max(y, 0), min(y + piece.height, pixels.shape[0]))
    columns = range(max(x, 0), min(x + piece.width, pixels.shape[1]))
    if rows and columns:
        covered = codes[rows.start - y : rows.stop - y, columns.start - x : columns.stop - x]
        # Starting at a multiple of 8 keeps the phase of the dither.
        above, before = rows.start % 8, columns.start % 8
        part = pixels[rows.start - above : rows.stop, columns.start - before : columns.stop]
        under = None
        if blends:
            under = b"".join(
                plane.tobytes() for plane in chosen.pack(np.pad(covered, [(above, 0), (before, 0)]))
            )
        elif has_alpha and job.background >= 0:
            under = vqembed.to_panel(_plain(job.background, part), job.format)
        if job.color >= 0:
            part = np.dstack([_plain(job.color, part), *([part[..., -1]] if has_alpha else [])])
        drawn = vqembed.to_panel(part, job.format, dither=job.dither and not chosen.inks, blend_over=under)
        covered[:] = chosen.unpack(drawn, part.shape[1], part.shape[0])[above:, before:]
    for plane, packed in zip(planes, chosen.pack(codes), strict=False):
        plane[:] = packed[:, : plane.shape[1]]
    return buffer.tobytes()[: None if chosen.second_bits else (lines - 1) * piece.stride + line_size]


def _plain(rgb, like):
    return np.full((*like.shape[:2], 3), list(rgb.to_bytes(3, "big")), np.uint8)


def raw_picture(width, height, color=Color.GRAY, alpha=Alpha.NONE, restart_rows=0, seed=0):
    """Return a file of the driver's raw scheme with random samples, and its pixels."""
    random = np.random.default_rng(seed)
    rows, columns = -(-height // 16), -(-width // 16)

    def plane(side, notable):
        samples = random.integers(0, 256, (rows, columns, side, side))
        samples = np.where(random.random(samples.shape) < 0.4, random.choice(notable, samples.shape), samples)
        # In some units all the rows are the same, or all but one pixel.
        repeated = samples[:, :, :1].repeat(side, 2)
        repeated[::2, 1::2, random.integers(side), random.integers(side)] ^= 128
        return np.where(random.random((rows, columns, 1, 1)) < 0.6, repeated, samples)

    def whole(units):
        repeats = 16 // units.shape[2]
        joined = units.transpose(0, 2, 1, 3).reshape(rows * units.shape[2], -1)
        return joined.repeat(repeats, 0).repeat(repeats, 1)[:height, :width]

    planes = [plane(16, [0, 1, 254, 255])]
    channels = [whole(planes[0])]
    opacity = [np.full((height, width), 255)] if alpha is Alpha.OPAQUE else []
    if alpha is Alpha.CODED:
        kinds = random.integers(0, 4, (rows, columns, 1, 1))  # Some units are clear, and some solid.
        planes.append(np.where(kinds < 2, 255 * kinds, plane(16, [0, 255])))
        opacity = [whole(planes[1])]
    if color is not Color.GRAY:
        planes += [plane(8 if color is Color.CHROMA_420 else 16, [0, 127, 128, 129, 255]) for _ in "og"]
        luma, co, cg = channels[0], whole(planes[-2]) - 128, whole(planes[-1]) - 128
        channels = [luma + co - cg, luma + cg, luma - co - cg]
    if color is Color.CHROMA_420:
        planes[-2:] = [np.concatenate(planes[-2:], axis=3)]
    pixels = np.dstack(channels + opacity).clip(0, 255).astype(np.uint8)

    unit_rows = np.concatenate([units.reshape(rows, columns, -1) for units in planes], axis=2).astype(
        np.uint8
    )
    if restart_rows:
        payload = join_segments(
            unit_rows[top : top + restart_rows].tobytes() for top in range(0, rows, restart_rows)
        )
    else:
        payload = unit_rows.tobytes()
    file = container.pack(Header("msvq", width, height, RAW_ID, restart_rows, color, alpha), payload)
    return file, pixels[..., 0] if pixels.shape[2] == 1 else pixels


def raw_rows(width, height, colors=None, alpha=Alpha.NONE, restart_rows=0, seed=0):
    """Return a file of the driver's scheme of whole rows, indexed if `colors` is given, and its pixels."""
    random = np.random.default_rng(seed)
    table = random.integers(0, 256, (colors or 999, 4), np.uint8)
    table[::4, :3] = random.choice([0, 255], table[::4, :3].shape)
    table[0::3, 3], table[1::3, 3] = 0, 255
    if alpha is not Alpha.CODED:
        table[:, 3] = 255
    runs = random.choice([1, 1, 1, 2, 5, 13, 70], width * height)
    indices = random.integers(0, len(table), len(runs)).repeat(runs)[: len(runs)].reshape(height, width)

    def bits(values):
        return np.unpackbits(np.ravel(values).astype(np.uint8))

    head = np.array([1, 0, 1, 0, 1], np.uint8)
    if colors:
        head = np.concatenate([head, bits(colors - 1), bits(table[:, ::-1])])
    rows = indices if colors else table[indices][..., ::-1]
    if restart_rows:
        bands = np.split(rows, range(16 * restart_rows, height, 16 * restart_rows))
        payload = join_segments(np.packbits(part).tobytes() for part in [head, *map(bits, bands)])
    else:
        payload = np.packbits(np.concatenate([head, bits(rows)])).tobytes()
    settings = restart_rows | (ROWS_INDEXED if colors else 0)
    file = container.pack(
        Header("msvq", width, height, RAW_ID + 1, settings, Color.CHROMA_444, alpha), payload
    )
    return file, table[indices][..., : 3 if alpha is Alpha.NONE else 4]


def join_segments(segments):
    return b"".join(struct.pack(">I", len(segment)) + segment for segment in segments)


def photo(width, height, channels=1):
    """Return a corner of a sample photo. Alpha, if any, is clear on the left, then partial, then solid."""
    rgb = _astronaut()[90 : 90 + height, 150 : 150 + width]
    ramp = np.broadcast_to((np.arange(width) * 24 - 400).clip(0, 255).astype(np.uint8), (height, width))
    color = rgb if channels >= 3 else rgb[..., 1]
    return np.dstack([color, ramp]) if channels in (2, 4) else color


@functools.cache
def _astronaut():
    return vqembed.read_image(ROOT / "samples/astronaut.png")


def variants():
    """Return, by name, the channels and the arguments of `encode` that reach each piece of C code."""
    found = {}
    for scheme in SCHEMES.values():
        found[scheme.name] = (1, {"scheme": scheme.name})
        for option in scheme.options:
            if scheme.gray_only and option.name != "init":
                values = (not option.default,) if option.type is bool else option.choices
                for value in values:
                    if value != option.default:
                        found[f"{scheme.name}-{option.name}-{value}"] = (
                            1,
                            {"scheme": scheme.name, option.name: value},
                        )
    if "msvq" in SCHEMES:
        found["msvq-420"] = (3, {"chroma": "420"})
        found["msvq-444-alpha"] = (4, {"chroma": "444", "quality": 95})
        found["msvq-alpha-restarts"] = (2, {"restart_rows": 1})
        found["msvq-420-alpha-restarts"] = (4, {"chroma": "420", "restart_rows": 2, "quality": 30})
    found["exact-direct"] = (3, {"scheme": "exact"})
    found["exact-direct-alpha-restarts"] = (
        4,
        {"scheme": "exact", "pixel_format": "rgb565", "restart_rows": 1},
    )
    found["exact-indexed-alpha-restarts"] = (4, {"scheme": "exact", "colors": 40, "restart_rows": 2})
    found["exact-packed"] = (1, {"scheme": "exact", "pixel_format": "gray2", "dither": True})
    return found


@functools.cache
def encoded(variant, width, height):
    """Return a real file and its pixels."""
    channels, options = variants()[variant]
    file = vqembed.encode(photo(width, height, channels), **options)
    return file, vqembed.decode(file)


def export_everything(folder, optimize, files=None, codebook=None):
    """Export the tables and code for these files, or else for every variant, and return the C files."""
    files = files or {name: encoded(name, 21, 18)[0] for name in variants()} | {
        "film": (conformance.FOLDER / "animation-mixed.vqe").read_bytes()
    }
    features = ~Feature(0) if optimize == "size" else ~Feature.SMALL  # For the driver's own schemes.
    if not any(map(codec.is_animation, files.values())):
        features &= ~Feature.ANIMATION
    with mock.patch.object(exporting, "_config", return_value=features):
        exported = exporting.export(files, folder, codebook=codebook, optimize=optimize, tables_only=True)
    uses = ", ".join(f"use({each.c_name})" for each in PIXEL_FORMATS.values())
    (folder / "formats.h").write_text(
        f"#define FORMAT_COUNT {len(PIXEL_FORMATS)}\n#define EACH_FORMAT(use) {uses}\n"
    )
    return [folder / name for name in exported.files if name.endswith(".c")]


def find_target(name, require_tools):
    target = boards.TARGETS[name]
    require_tools(target.compiler[0], *target.emulator[:1])
    return target


def find_busy_target(name, require_tools, *flags):
    """Return a Cortex-M that is interrupted all the time, and builds everything with these flags."""
    target = find_target(name, require_tools)
    return replace(
        target, board_source=str(HERE / "busy_board.c"), flags=(*target.flags, f"-I{boards.BOARDS}", *flags)
    )


def random_job(file, pixels, chance, **fixed):
    height, width = pixels.shape[:2]
    window = (
        chance.randint(-20, width),
        chance.randint(-20, height),
        chance.randint(0, 90),
        chance.randint(0, 70),
    )
    job = Job(
        file,
        chance.choice(list(PIXEL_FORMATS)),
        chance.choice(PIECES),
        dither=chance.random() < 0.3,
        blend=chance.random() < 0.5,
        crc=chance.random() < 0.5,
        window=chance.choice([None, window]),
        offsets=(chance.randrange(4), chance.randrange(4), chance.choice([0, 0, 1, 2, 3])),
        gap=chance.choice([0, 1, 2, 4]),
        stream_buffer=chance.choice([0, 0, 0, 1, 2, 7, 512]),
        read_limit=chance.choice([1, 3, 1000]),
        color=chance.choice([-1] * 5 + [chance.getrandbits(24)]),
        background=chance.choice([-1] * 3 + [chance.getrandbits(24)]),
        rewind_after=chance.choice([0, 0, 1, 2, 99]),
    )
    return replace(job, **fixed), pixels
