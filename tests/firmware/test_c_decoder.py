"""The C decoder against Python, with buffers of exactly the stated sizes."""

import itertools
import random
import struct
from dataclasses import replace

import pytest

import vqembed
from support import harness
from support.harness import (
    DONE,
    PIECES,
    Driver,
    Job,
    encoded,
    find_target,
    join_segments,
    random_job,
    raw_picture,
    raw_rows,
    variants,
)
from vqembed.bitstream import container
from vqembed.bitstream.header import HEADER_SIZE, Alpha, Color
from vqembed.display.panel import PIXEL_FORMATS

pytestmark = pytest.mark.toolchain

LAYOUTS = list(itertools.product(Color, Alpha))
ROW_LAYOUTS = list(itertools.product([None, 3, 256], [Alpha.NONE, Alpha.CODED]))
FORMATS_565 = [name for name in PIXEL_FORMATS if name.endswith(("565", "565-be"))]
INT_MAX = 2**31 - 1


@pytest.fixture(scope="module")
def driver(tmp_path_factory, require_tools):
    """On the host, under AddressSanitizer and UBSan."""
    target = find_target("host", require_tools)
    return Driver(target, tmp_path_factory.mktemp("driver"), ["-O1", *harness.SANITIZE])


def mixed_cases(seed, each):
    """Random jobs for every scheme and every layout of planes."""
    chance = random.Random(seed)
    pictures = [encoded(variant, 70, 35) for variant in variants()]
    pictures += [raw_picture(35, 50, *layout, restart_rows=chance.randrange(3)) for layout in LAYOUTS]
    pictures += [raw_rows(75, 50, *layout, restart_rows=rows) for layout in ROW_LAYOUTS for rows in (0, 1)]
    return [random_job(*picture, chance) for picture in pictures for _ in range(each)]


def fast_path_cases():
    """Whole aligned units, which take the tuned loops, with every kind of clamping."""
    pictures = [
        raw_picture(48, 39, color, alpha, seed=1) for color in Color for alpha in (Alpha.NONE, Alpha.CODED)
    ]
    pictures.append(encoded("vq", 136, 10))
    return [
        (Job(file, name, pieces, window=window, gap=4), pixels)
        for file, pixels in pictures
        for name in ("gray8", *FORMATS_565)
        for pieces, window in (("units", None), ("strips", (0, 2, 48, 27)), ("frame", (-4, -1, 140, 41)))
    ]


def statuses(driver, jobs):
    return [result.status for result in driver.run(jobs)]


def with_header(file, **changes):
    header, payload = container.unpack(file)
    return container.pack(replace(header, **changes), payload)


def with_payload(file, payload):
    return container.pack(container.unpack(file)[0], payload)


def with_byte(file, at, value):
    return file[:at] + bytes([value]) + file[at + 1 :]


def test_every_format_gives_the_bytes_of_python_for_every_layout_of_planes(driver):
    pieces = itertools.cycle([*PIECES, "units", "strips"])
    driver.check(
        [
            (Job(file, name, next(pieces), dither, blend), pixels)
            for file, pixels in [
                *(raw_picture(35, 19, *layout) for layout in LAYOUTS),
                *(raw_rows(43, 9, *layout) for layout in ROW_LAYOUTS),
            ]
            for name in PIXEL_FORMATS
            for dither in (False, True)
            for blend in ((False, True) if pixels.shape[2:] in ((2,), (4,)) else (False,))
        ]
    )


def test_any_mix_of_options_gives_that_part_of_the_picture(driver):
    driver.check(mixed_cases(seed=1, each=20) + fast_path_cases())


@pytest.mark.parametrize(
    ("target", "optimize", "level"),
    [
        ("cortex-m0", "speed", "-O2"),
        ("cortex-m4", "speed", "-Os"),
        ("rv32", "speed", "-O2"),
        ("xtensa", "size", "-Os"),
        ("powerpc", "speed", "-O1"),
    ],
)
def test_other_processors_and_byte_orders_give_the_same_bytes(
    target, optimize, level, tmp_path, require_tools
):
    driver = Driver(find_target(target, require_tools), tmp_path, [level], optimize)
    driver.check(mixed_cases(seed=target, each=4) + fast_path_cases())


def test_sides_of_one_and_around_each_block_size_need_exactly_the_stated_buffers(driver):
    chance = random.Random(2)
    sides = [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65]
    cases = []
    for variant in variants():
        for width, height in [(1, 1), *zip(sides, chance.sample(sides, len(sides)), strict=True)]:
            picture = encoded(variant, width, height)
            cases.append(random_job(*picture, chance, window=None, crc=False, dither=False, blend=False))
    for (job, _), result in zip(cases, driver.check(cases), strict=True):
        assert result.output_size == max(len(piece.data) for piece in result.pieces), job
    for shortfall in ("work_shortfall", "output_shortfall"):
        assert set(statuses(driver, [replace(job, **{shortfall: 1}) for job, _ in cases])) == {harness.BUFFER}


def test_the_exported_work_size_is_the_one_that_the_decoder_asks_for(driver, tmp_path):
    files = [encoded(variant, width, 5)[0] for variant in variants() for width in (1, 17, 65)]
    vqembed.firmware.export(
        [(f"n{number}", file) for number, file in enumerate(files)], tmp_path, tables_only=True
    )
    header = (tmp_path / "pictures.h").read_text()
    for number, result in enumerate(driver.run([Job(file) for file in files])):
        assert f"#define PICTURES_N{number}_WORK_SIZE {result.work_size}\n" in header


def test_windows_may_be_empty_far_away_or_huge(driver):
    file, pixels = raw_picture(20, 40, restart_rows=1)
    windows = [
        (0, 0, INT_MAX, INT_MAX),
        (5, 17, INT_MAX, INT_MAX),
        (-INT_MAX + 7, -INT_MAX + 20, INT_MAX, INT_MAX),
        (-INT_MAX - 1, -INT_MAX - 1, INT_MAX, INT_MAX),
        (INT_MAX, INT_MAX, INT_MAX, INT_MAX),
        (20, 0, 9, 9),
        (3, 3, 0, 9),
    ]
    driver.check(
        [(Job(file, "gray1", pieces, window=window), pixels) for window in windows for pieces in PIECES[:2]]
    )
    assert (
        statuses(driver, [Job(file, window=(0, 0, -1, 5)), Job(file, window=(0, 0, 5, -1))])
        == [harness.USAGE] * 2
    )


def test_strips_of_pages_are_whole_pages_even_when_units_are_four_rows_high(driver):
    file, pixels = encoded("vq", 70, 35)
    (result,) = driver.check([(Job(file, "ssd1306", "strips"), pixels)])
    assert [(piece.y, piece.height) for piece in result.pieces] == [(0, 8), (8, 8), (16, 8), (24, 8), (32, 3)]


def test_a_window_skips_the_segments_above_it_and_stops_below(driver):
    file, pixels = raw_picture(16, 64, restart_rows=1)
    third = file[HEADER_SIZE + 2 * 260 + 4 :][:256]
    only_third_is_whole = with_payload(file, join_segments([b"", b"x" * 5000, third, b"y" * 9000]))
    jobs = [
        Job(only_third_is_whole, window=(0, 32, 16, 16), stream_buffer=size, crc=crc)
        for size, crc in ((0, False), (64, False), (64, True))
    ]
    _, stream, checked_stream = driver.check([(job, pixels) for job in jobs])
    assert stream.bytes_read == len(only_third_is_whole) - 9004
    assert checked_stream.bytes_read == len(only_third_is_whole)
    assert checked_stream.most_read_in_a_call < 1500
    assert statuses(driver, [Job(only_third_is_whole)]) == [harness.DAMAGED]


def test_no_call_decodes_more_than_one_strip(driver):
    file, pixels = raw_picture(32, 160)
    jobs = [Job(file, pieces=pieces, window=(0, 150, 8, 8), stream_buffer=4) for pieces in PIECES]
    for result in driver.check([(job, pixels) for job in jobs]):
        assert result.most_read_in_a_call <= 2 * 256 + 4


def test_segments_must_be_used_exactly(driver):
    file, _ = raw_picture(16, 32, restart_rows=1)
    unit = bytes(256)
    payloads = {
        join_segments([unit, unit]): DONE,
        join_segments([unit + b"\0", unit]): harness.DAMAGED,
        join_segments([unit, unit + b"\0"]): harness.DAMAGED,
        join_segments([unit[1:], unit]): harness.DAMAGED,
        join_segments([unit, unit[1:]]): harness.DAMAGED,
        join_segments([unit]): harness.DAMAGED,
        join_segments([unit, unit, b""]): harness.DAMAGED,
        join_segments([unit]) + b"\0\0\1": harness.DAMAGED,
        join_segments([unit]) + struct.pack(">I", 257) + unit: harness.DAMAGED,
        join_segments([unit]) + b"\xff" * 4 + unit: harness.DAMAGED,
    }
    for stream_buffer in (0, 1, 600):
        jobs = [Job(with_payload(file, payload), stream_buffer=stream_buffer) for payload in payloads]
        assert statuses(driver, jobs) == list(payloads.values())
    driver.check([(Job(file), pixels) for file, pixels in [raw_picture(5, 40, restart_rows=0xFFFF)]])


def test_a_head_is_a_segment_of_its_own_that_no_window_skips(driver):
    file, pixels = raw_rows(1, 32, colors=1, restart_rows=1)
    head, band = file[HEADER_SIZE + 4 :][:6], bytes(16)
    payloads = {
        join_segments([head, b"skipped", band]): DONE,
        join_segments([head + b"\0", band, band]): harness.DAMAGED,
        join_segments([head[:-1], band, band]): harness.DAMAGED,
        join_segments([bytes(6), band, band]): harness.DAMAGED,
        join_segments([head]): harness.DAMAGED,
    }
    for stream_buffer in (0, 1, 600):
        jobs = [
            Job(with_payload(file, each), window=(0, 20, 1, 99), stream_buffer=stream_buffer)
            for each in payloads
        ]
        assert statuses(driver, jobs) == list(payloads.values())
        driver.check([(jobs[0], pixels)])


def test_rows_come_one_at_a_time_or_in_strips_of_16_at_any_width(driver):
    file, pixels = raw_rows(5, 35, colors=9)
    widest = raw_rows(16384, 1)
    units, strips, _ = driver.check(
        [(Job(file), pixels), (Job(file, pieces="strips"), pixels), (Job(widest[0], "argb8888"), widest[1])]
    )
    assert (len(units.pieces), units.output_size) == (35, 5)
    assert ([piece.height for piece in strips.pieces], strips.output_size) == ([16, 16, 3], 80)


def test_bytes_after_the_file_are_ignored_and_never_read_from_a_stream(driver):
    file, _ = encoded("msvq", 70, 35)
    memory, stream = driver.run([Job(file + b"more", crc=True, stream_buffer=size) for size in (0, 4096)])
    assert (memory.status, stream.status, stream.bytes_read) == (DONE, DONE, len(file))


def test_each_fault_of_the_header_has_its_own_status(driver):
    file, _ = encoded("vq", 21, 18)
    raw, _ = raw_picture(4, 4)
    faults = {
        b"": harness.TRUNCATED,
        file[:-1]: harness.TRUNCATED,
        with_byte(file, 2, ord("F")): harness.MAGIC,
        with_byte(file, 3, 2): harness.VERSION,
        with_byte(file, 4, 99): harness.SCHEME,
        with_header(file, settings=15): harness.SCHEME,
        with_header(file, color=Color.CHROMA_420): harness.PLANES,
        with_byte(raw, 5, 3): harness.PLANES,
        with_byte(raw, 5, 3 << 2): harness.PLANES,
        with_byte(raw, 5, 0x80): harness.PLANES,
        with_header(raw_rows(4, 4)[0], settings=harness.ROWS_REFUSED): harness.SCHEME,
        with_header(file, tables_id=1): harness.TABLES,
        with_header(file, width=0): harness.DAMAGED,
        with_header(file, height=16385): harness.DAMAGED,
        with_header(file, width=16384, height=16384): harness.DAMAGED,
        with_payload(file, b""): harness.DAMAGED,
    }
    for stream_buffer in (0, 5):
        assert statuses(driver, [Job(bad, stream_buffer=stream_buffer) for bad in faults]) == list(
            faults.values()
        )


def test_a_stream_that_fails_or_ends_anywhere_says_so(driver):
    file, _ = encoded("msvq-alpha-restarts", 21, 18)
    places = range(len(file))
    for window in (None, (0, 16, 21, 2)):
        job = Job(file, pieces="strips", window=window, stream_buffer=3)
        assert set(statuses(driver, [replace(job, fail_at=at) for at in places])) == {harness.READ}
        assert set(statuses(driver, [replace(job, file=file[:at]) for at in places])) == {harness.TRUNCATED}


def test_every_truncation_and_flipped_bit_is_refused_when_the_crc_is_checked(driver):
    file, _ = encoded("msvq-alpha-restarts", 21, 18)
    flipped = [with_byte(file, at, file[at] ^ 1 << bit) for at in range(len(file)) for bit in range(8)]
    damaged = flipped + [file[:size] for size in range(len(file))]
    for stream_buffer, window in ((0, None), (7, None), (7, (0, 0, 1, 1)), (7, (0, 0, 0, 0))):
        found = statuses(
            driver, [Job(bad, crc=True, stream_buffer=stream_buffer, window=window) for bad in damaged]
        )
        assert max(found) < 0
        assert set(found[8 * 20 : 8 * HEADER_SIZE]) == {harness.CRC}


def test_c_and_python_agree_on_damaged_payloads(driver):
    chance = random.Random(3)
    files = []
    for variant in variants():
        file, _ = encoded(variant, 21, 18)
        payload = file[HEADER_SIZE:]
        for _ in range(30):
            at = chance.randrange(len(payload))
            changed = with_byte(payload, at, payload[at] ^ 1 << chance.randrange(8))
            files.append(with_payload(file, chance.choice([changed] * 6 + [payload[:-1], payload + b"\0"])))
    jobs = [Job(file, "argb8888", "frame") for file in files]
    results = driver.run(jobs)
    for job, result in zip(jobs, results, strict=True):
        try:
            pixels = vqembed.decode(job.file)
        except vqembed.VqeError:
            assert result.status == harness.DAMAGED, job.file.hex()
        else:
            assert result.status == DONE, job.file.hex()
            assert result.pieces[0].data == vqembed.to_panel(pixels, "argb8888"), job.file.hex()
    assert {result.status for result in results} == {DONE, harness.DAMAGED}
