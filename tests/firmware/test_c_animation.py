"""The C player of animations against Python."""

import random
import struct
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import vqembed
from support import animation_streams, harness
from support.animation_streams import DURATIONS, VARIANTS, encoded
from support.harness import (
    BUFFER,
    CRC,
    DAMAGED,
    DONE,
    PIECES,
    READ,
    TRUNCATED,
    USAGE,
    Driver,
    Job,
    find_target,
)
from vqembed.bitstream import container
from vqembed.bitstream.animation_format import MAX_FRAMES, Contents, Frame, unpack
from vqembed.display.panel import PIXEL_FORMATS
from vqembed.firmware import boards
from vqembed.firmware.sources import FIRMWARE_REF
from vqembed.firmware.verifying import count_different_in_frames

pytestmark = pytest.mark.toolchain

BUILDS = {
    "host": ("speed", ["-O1", *harness.SANITIZE]),
    "cortex-m0": ("speed", ["-O2"]),
    "cortex-m4": ("speed", ["-O1"]),
    "powerpc": ("size", ["-Os"]),
}
STILL = harness.encoded("exact", 21, 18)[0]


@pytest.fixture(scope="module")
def drivers(tmp_path_factory, require_tools):
    built = {}

    def driver_for(target):
        if target not in built:
            optimize, flags = BUILDS[target]
            files = {name: encoded(name) for name in VARIANTS}
            folder = tmp_path_factory.mktemp(target)
            built[target] = Driver(find_target(target, require_tools), folder, flags, optimize, files)
        return built[target]

    return driver_for


def random_job(file, chance):
    panel = chance.choice(list(PIXEL_FORMATS.values()))
    window = chance.randint(-20, 50), chance.randint(-20, 40), chance.randint(0, 90), chance.randint(0, 70)
    pieces = chance.choice(PIECES)
    can_restore = pieces != "frame" or not (panel.bits % 8 or panel.second_bits)
    return Job(
        file,
        panel.name,
        pieces,
        dither=chance.random() < 0.3,
        blend=pieces != "frame" and chance.random() < 0.3,
        crc=chance.random() < 0.5,
        window=chance.choice([None, window]),
        offsets=(chance.randrange(4), chance.randrange(8), chance.randrange(4)),
        gap=chance.choice([0, 1, 2, 4]),
        stream_buffer=chance.choice([0, 0, 0, 1, 7, 512]),
        color=chance.choice([-1] * 5 + [chance.getrandbits(24)]),
        background=chance.choice([-1] * 3 + [chance.getrandbits(24)]),
        rewind_after=chance.choice([0, 0, 1, 5, 999]),
        each_frame=True,
        backdrop=can_restore and vqembed.info(file).has_alpha and chance.random() < 0.5,
    )


@pytest.mark.parametrize("target", BUILDS)
def test_each_frame_gives_what_changed_with_any_options(target, drivers):
    chance = random.Random(target)
    jobs = [
        random_job(encoded(name), chance) for name in VARIANTS for _ in range(30 if target == "host" else 8)
    ]
    for job, result in zip(jobs, drivers(target).run(jobs), strict=True):
        assert result.status == DONE, job
        facts = [(frame.delay, frame.number, frame.count, frame.loops) for frame in result.frames]
        assert facts == [(delay, number, 5, 3) for number, delay in enumerate(DURATIONS)]
        before = None
        for pixels, frame in zip(vqembed.decode_animation(job.file).frames, result.frames, strict=True):
            unchanged = before is not None and np.atleast_3d(pixels == before).all(axis=2)
            harness.check_pieces(job, pixels, frame, unchanged)
            before = pixels


@pytest.mark.parametrize("target", ["host", "cortex-m0", "powerpc"])
def test_random_and_damaged_files_give_what_python_gives(target, drivers):
    chance = random.Random(target)
    whole = [animation_streams.random_file(f"{target}{seed}") for seed in range(40)]
    damaged = [animation_streams.damaged(file, chance) for file in whole for _ in range(20)]
    jobs = [
        Job(file, "argb8888", "frame", stream_buffer=chance.choice([0, 3]), each_frame=True)
        for file in whole + damaged
    ]
    results = drivers(target).run(jobs)
    for job, result in zip(jobs, results, strict=True):
        try:
            animation = vqembed.decode_animation(job.file)
        except vqembed.VqeError:
            assert result.status < 0, job.file.hex()
        else:
            assert result.status == DONE, job.file.hex()
            assert [frame.delay for frame in result.frames] == animation.durations
            shown = [vqembed.to_panel(frame, "argb8888") for frame in animation.frames]
            assert [frame.pieces[0].data for frame in result.frames] == shown, job.file.hex()
    assert {result.status == DONE for result in results[len(whole) :]} == {True, False}


def test_a_program_for_still_pictures_gets_the_first_frame(drivers):
    files = [encoded(name) for name in VARIANTS]
    drivers("host").check(
        [(Job(file, "rgb565", way), vqembed.decode(file)) for file in files for way in PIECES]
    )


def test_a_program_for_animations_gets_one_frame_of_a_still_picture(drivers):
    jobs = [Job(STILL, each_frame=True, rewind_after=calls) for calls in (0, 9)]
    for job, result in zip(jobs, drivers("host").run(jobs), strict=True):
        (frame,) = result.frames
        assert (result.status, frame.delay, frame.number, frame.count, frame.loops) == (DONE, 0, 0, 1, 1)
        harness.check_pieces(job, vqembed.decode(STILL), frame)


def test_each_failure_has_its_status(drivers):
    file = encoded("mixed")
    job = Job(file, each_frame=True)
    cases = [
        (replace(job, work_shortfall=1), BUFFER),
        (replace(job, pieces="frame", output_shortfall=1), BUFFER),
        (replace(job, pieces="strips", output_shortfall=1), BUFFER),
        (replace(job, file=STILL, backdrop=True), USAGE),
        (replace(job, file=file[:20] + bytes(4) + file[24:], stream_buffer=9, crc=True), CRC),
        *((replace(job, stream_buffer=5, fail_at=at), READ) for at in range(0, len(file), 7)),
        *((replace(job, file=file[:at], stream_buffer=5), TRUNCATED) for at in range(0, len(file), 7)),
    ]
    results = drivers("host").run([job for job, _ in cases])
    assert [result.status for result in results] == [status for _, status in cases]


def test_the_limits_are_those_of_python(drivers):
    header, payload = container.unpack(encoded("packed"))
    contents = unpack(header, payload)

    def file_of(frames, **size):
        pauses = [Frame(1)] * (frames - 1)
        longer = Contents(0, contents.exact_id, 0, [contents.frames[0], *pauses])
        return container.pack(replace(header, **size), longer.pack())

    files = [file_of(MAX_FRAMES), file_of(MAX_FRAMES + 1), file_of(2, width=16384, height=8193)]
    results = drivers("host").run([Job(file, each_frame=True) for file in files])
    assert [(result.status, result.calls > 0) for result in results] == [
        (DONE, True),
        *[(DAMAGED, False)] * 2,
    ]


def test_the_example_plays_as_often_as_the_file_says(tmp_path, require_tools):
    target = find_target("host", require_tools)
    data = encoded("indexed-alpha")
    folder = vqembed.firmware.export({"ball": data}, tmp_path / "export").folder
    examples = [FIRMWARE_REF / "examples" / name for name in ("animation.c", "desktop_panel.c")]
    boards.call([*target.compiler, *harness.STRICT, f"-I{folder}", *examples, *folder.glob("*.c")], tmp_path)
    output = subprocess.run([tmp_path / "a.out"], capture_output=True, check=True).stdout
    screens = np.frombuffer(output.replace(b"P6 320 240 255\n", b""), np.uint8).reshape(-1, 240, 320, 3)
    over_black = [
        vqembed.from_panel(vqembed.to_panel(frame, "rgb565", blend_over=bytes(2 * 53 * 43)), "rgb565", 53, 43)
        for frame in vqembed.decode_animation(data).frames
    ]
    assert np.array_equal(screens[:-1, :43, :53], 3 * over_black)


def test_verify_compares_every_frame_and_its_delay(require_tools):
    find_target("cortex-m0", require_tools)
    found = vqembed.firmware.verify(encoded("mixed"), "cortex-m0", dither=True)
    assert (found.identical, found.frames) == (True, 5)

    dot = struct.pack(">4H", 0, 0, 1, 1)
    output = dot + b"a" + bytes(8) + struct.pack(">I", 5) + bytes(8) + struct.pack(">I", 6)

    def different(shades, durations):
        frames = [np.full((1, 1), ord(shade), np.uint8) for shade in shades]
        return count_different_in_frames(output, frames, durations, PIXEL_FORMATS["gray8"])

    assert [different("aa", [5, 6]), different("ab", [5, 6]), different("aa", [5, 7])] == [0, 1, 1]


@pytest.mark.parametrize(
    "options", [{"scheme": "exact"}, {"colors": 250}, {"scheme": "msvq", "chroma": "444"}], ids=str
)
def test_an_animation_320_wide_stays_within_the_stated_memory(options, require_tools):
    find_target("cortex-m0", require_tools)
    tall = harness.photo(320, 130, channels=4)
    data = vqembed.encode_animation([tall[:120], tall[10:]], pixel_format="rgb565", **options)
    found = vqembed.firmware.verify(data, "cortex-m0", pixel_format="rgb565", blend=True)
    assert found.identical
    assert found.ram_bytes <= 6144


@pytest.mark.parametrize("align", [2, 4])
def test_every_edge_of_every_strip_is_aligned(align, drivers):
    frames = [frame[:37, :45] for frame in animation_streams.moving_ball()]
    still = vqembed.read_image(frames[0], align=align)
    files = [vqembed.encode(still, scheme=scheme) for scheme in ("exact", "msvq")]
    files += [
        vqembed.encode_animation(frames, scheme=scheme, align=align) for scheme in ("exact", "msvq", "auto")
    ]
    jobs = [Job(file, "rgb565-be", "strips", window=(-8, 4, 44, 60), each_frame=True) for file in files]
    for result in drivers("host").run(jobs):
        pieces = [piece for frame in result.frames for piece in frame.pieces if piece.width]
        assert result.status == DONE and len(pieces) > 1
        assert {edge % align for each in pieces for edge in (each.x, each.y, each.width, each.height)} == {0}
