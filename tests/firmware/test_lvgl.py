"""The LVGL port under a real LVGL. Each screen must equal the one that raw pictures give."""

import functools
import os
import re
import subprocess

import numpy as np
import pytest

import vqembed
from support import animation_streams, harness, lvgl_screen
from support.harness import ROOT, SANITIZE, STRICT
from support.lvgl_screen import Screen
from vqembed.bitstream import container
from vqembed.firmware import boards, export

pytestmark = pytest.mark.toolchain

UI = sorted((ROOT / "samples/ui").glob("*.png"))
KINDS = ["vqe", "S"]
ALL = "invalidate 0 0 320 240"


def with_alpha(pixels):
    height, width = pixels.shape[:2]
    alpha = np.clip(np.add.outer(np.arange(height), np.arange(width)) * 3 - 60, 0, 255)
    return np.dstack([pixels, alpha.astype(np.uint8)])


@pytest.fixture(scope="module")
def files():
    photo = harness.photo(320, 240, channels=3)
    return {
        "photo": vqembed.encode(photo, restart_rows=2),
        "plain": vqembed.encode(photo),
        "gray": vqembed.encode(photo[:90, :131, 1]),
        "clear": vqembed.encode(with_alpha(photo[:101, :123])),
        "direct": vqembed.encode(with_alpha(photo[:77, :95]), scheme="exact", restart_rows=1),
        "film": vqembed.encode_animation([photo[:90, :131], photo[50:140, :131]], scheme="msvq"),
        "clear_film": vqembed.encode_animation(animation_streams.moving_ball(99, 70), scheme="exact"),
        "icon": vqembed.encode(with_alpha(photo[:37, :41]), scheme="exact", colors=16),
    }


@pytest.fixture(scope="module")
def exported(tmp_path_factory, require_tools):
    """The samples are all `exact`, so `msvq` and the player are there only for the sake of files."""
    require_tools("gcc", "nm")
    if not lvgl_screen.find_library():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("not installed: pydevices-lvgl")
    folder = tmp_path_factory.mktemp("export")
    pictures = {path.stem: vqembed.encode(path, pixel_format="rgb565") for path in UI}
    export(pictures, folder, lvgl=True)
    return folder, pictures


def build(exported, folder, files, flags, depth=16):
    screen = Screen(exported[0], folder, [*STRICT, *flags], depth)
    for name, data in (exported[1] | files).items():
        screen.add(name, data)
    return screen


@pytest.fixture(scope="module")
def screen(exported, files, tmp_path_factory):
    return build(exported, tmp_path_factory.mktemp("screen"), files, SANITIZE)


def with_sources(script, kind):
    return re.sub(r"<(\w+)>", r"raw:\1.bin" if kind == "raw" else rf"{kind}:\1.vqe", script)


def same_as_raw(screen, script, kind, **options):
    """Run a script whose sources are written <NAME>, and check it against raw pictures."""
    refreshes = screen.run(with_sources(script, kind), **options)
    raw = screen.run(with_sources(script, "raw"), **options)
    for ours, theirs in zip(refreshes, raw, strict=True):
        assert np.array_equal(ours.pixels, theirs.pixels)
        assert (ours.log, ours.open_files) == ([], 0)
    assert len(np.unique(refreshes[-1].pixels)) > 8
    assert refreshes[-1].heap == raw[-1].heap
    return refreshes, raw


def test_the_exported_descriptors_draw(screen):
    places = [f"at {40 * number} {27 * number}" for number in range(len(UI))]
    ours = "".join(f"image export:{number}; {place};" for number, place in enumerate(places))
    raw = "".join(f"image raw:{path.stem}.bin; {place};" for path, place in zip(UI, places, strict=True))
    assert np.array_equal(screen.run(ours + "refresh")[0].pixels, screen.run(raw + "refresh")[0].pixels)


def test_the_port_compiles_as_c_plus_plus(exported, require_tools):
    require_tools("g++")
    flags = ["-xc++", "-std=c++11", "-fsyntax-only", *STRICT, f"-I{lvgl_screen.SOURCES}"]
    assert boards.call(["g++", *flags, "vqe_lvgl.c"], exported[0]) == ""


def test_without_lvgl_the_first_error_names_its_header(exported):
    """That is how Arduino learns which library to add."""
    done = subprocess.run(["gcc", "-E", "vqe_lvgl.c"], cwd=exported[0], capture_output=True, text=True)
    assert re.search("error: (.*)", done.stderr)[1].startswith("lvgl.h:")


SCENES = {
    "overlapping": "image <photo>; image <clear>; at 31 7; image <direct>; at 99 70; image <gray>; at 5 140;"
    "image <icon>; at 200 15; image <clear>; at 180 40; image <background>; at 250 30",
    "past the edges": "image <plain>; at -33 -70; image <clear>; at 250 190; image <direct>; at -20 200",
    "rotated": "image <clear>; at 20 30; rotate 300; image <clear>; at 180 90; image <icon>; rotate 450",
    "scaled": "image <photo>; scale 200; image <direct>; at 99 70; scale 400",
    "more rotated than are listed": "".join(
        f"image <gray>; at {9 * n} {n}; rotate {n + 1}0;" for n in range(10)
    ),
    "in a layer": "image <clear>; at 90 40; rotate-layer 200",
    "tiled": "image <direct>; size 300 130; tile; image <icon>; at 3 140; size 200 90; tile",
    "styled": "image <photo>; radius 50; opacity 200; image <clear>; recolor 128;"
    "image <direct>; at 150 9; radius 20",
    "first frames": "image <film>; at 9 20; image <clear_film>; at 100 70; image <film>; at 170 99; scale 99",
    "in other widgets": "panel <gray>; size 100 200; arc <background>; at 120 20; size 180 180",
}


@pytest.mark.parametrize("cache", [0, 20_000, 1_000_000])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("scene", SCENES)
def test_screens_equal_those_of_raw_pictures(screen, scene, kind, cache):
    parts = "invalidate 100 75 41 20; invalidate 7 150 90 70; invalidate 201 3 1 1; refresh"
    script = f"cache {cache}; {SCENES[scene]}; refresh; {parts}; wait 50; {ALL}; refresh"
    same_as_raw(screen, script, kind, band_rows=24 if cache else 7)


@pytest.mark.parametrize("depth", [8, 24, 32])
def test_other_colour_depths(exported, files, tmp_path, depth):
    screen = build(exported, tmp_path, files, [], depth)
    same_as_raw(screen, f"{SCENES['overlapping']}; {SCENES['rotated']}; refresh", "vqe")


def test_dithering_has_no_seams(exported, files, tmp_path):
    screen = build(exported, tmp_path, files, ["-DVQE_LVGL_DITHER=1"])
    (tmp_path / "photo.bin").write_bytes(lvgl_screen.raw_image(vqembed.decode(files["photo"]), dither=True))
    same_as_raw(
        screen, "image <photo>; at 3 5; refresh; invalidate 101 77 30 30; refresh", "vqe", band_rows=7
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["plain", "background"])
def test_ten_bands_decode_each_strip_once_in_little_memory(screen, name, kind):
    ours, raw = same_as_raw(screen, f"image <{name}>; refresh; {ALL}; refresh", kind)
    assert ours[1].strips == 240 // 16
    assert ours[1].peak_heap - raw[1].peak_heap < 320 * 16 * 2 + 4500
    assert ours[1].heap - raw[1].heap < 40  # The widget's copy of a path.
    assert ours[1].read_bytes < (screen.folder / f"{name}.vqe").stat().st_size + 10 * 100


def test_a_small_area_skips_the_rows_above_it_and_the_timer_frees_its_memory(screen):
    ours, raw = same_as_raw(
        screen, "image <photo>; refresh; invalidate 100 195 40 20; refresh; wait 1", "vqe"
    )
    assert ours[1].strips == 192 // 32 + 2  # A call passes a whole segment.
    assert ours[1].heap > raw[1].heap
    assert ours[2].heap == raw[2].heap


@pytest.mark.parametrize("kind", KINDS)
def test_whole_pictures_are_decoded_once_a_refresh_or_with_the_cache_once(screen, kind):
    script = f"image <clear>; rotate 100; refresh; wait 1; {ALL}; refresh"
    uncached, _ = same_as_raw(screen, script, kind)
    assert uncached[0].strips == uncached[2].strips == 8  # Seven, and the call that ends them.
    cached, _ = same_as_raw(screen, f"cache 100000; image <icon>; {script}", kind)
    assert (cached[0].strips, cached[2].strips) == (8 + 4, 0)


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 0x10]) + data[place + 1 :]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["photo", "icon"])
def test_a_damaged_file_draws_nothing_leaks_nothing_and_logs_why(screen, files, name, kind):
    data = files[name]
    cases = {
        "CRC": flipped(data, len(data) - 9),
        "truncated": data[:-1],
        "truncated ": data[:10],
        "version": flipped(data, 3),
        "codebook|tables": flipped(data, 11),
        "scheme": vqembed.encode(harness.photo(80, 80), scheme="vq"),
    }
    blank = screen.run("refresh; wait 1")
    for cause, damaged in cases.items():
        (screen.folder / "damaged.vqe").write_bytes(damaged)
        first, _, last = screen.run(f"image {kind}:damaged.vqe; refresh; delete; wait 1")
        assert np.array_equal(first.pixels, blank[0].pixels)
        assert first.log and all(re.search(cause.strip(), line) for line in first.log)
        assert (last.heap, last.open_files) == (blank[-1].heap, 0)


@pytest.mark.parametrize("kind", KINDS)
def test_bad_data_under_a_right_crc_is_logged_and_harms_nothing(screen, files, kind):
    header, payload = container.unpack(files["plain"])
    (screen.folder / "damaged.vqe").write_bytes(container.pack(header, payload[: len(payload) // 2]))
    first, last = screen.run(f"image {kind}:damaged.vqe; refresh")
    assert first.log and all("damaged" in line for line in first.log)
    assert (last.heap, last.open_files) == (screen.run("refresh")[-1].heap, 0)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("scene", ["image <clear>", "image <icon>", "image <clear>; rotate 100"])
def test_each_failed_allocation_draws_nothing_leaks_nothing_and_logs_why(screen, scene, kind):
    scene = with_sources(scene, kind)
    blank = screen.run("refresh", band_rows=240)[0]
    good, end = screen.run(f"{scene}; refresh", band_rows=240)
    assert good.allocations == 3
    for number in range(good.allocations):
        script = f"{scene}; fail-allocations {number} 99; refresh; {ALL}; refresh"
        failed, again, last = screen.run(script, band_rows=240)
        assert np.array_equal(failed.pixels, blank.pixels)
        assert ["out of memory" in line for line in failed.log] == [True]
        assert np.array_equal(again.pixels, good.pixels)
        assert (last.heap, last.open_files) == (end.heap, 0)


def test_what_is_kept_gives_way_when_memory_is_short(screen):
    for number in range(3, 6):
        same_as_raw(screen, f"image <photo>; image <clear>; fail-allocations {number} 1; refresh", "vqe")


def test_a_failed_read_is_logged_and_the_next_refresh_is_right(screen):
    scene = "image S:gray.vqe; refresh; wait 1"
    good = screen.run(f"{scene}; {ALL}; refresh")
    for number in range(good[2].reads):
        *_, failed, again, last = screen.run(f"{scene}; {ALL}; fail-read {number}; refresh; {ALL}; refresh")
        assert ["read" in line for line in failed.log] == [True]
        assert np.array_equal(again.pixels, good[0].pixels)
        assert (last.heap, last.open_files) == (good[-1].heap, 0)


def test_a_file_that_is_replaced_between_refreshes_is_read_anew(screen, files):
    for name, other in (("OLD.VQE", "photo"), ("new.vqe", "background")):
        (screen.folder / name).write_bytes((screen.folder / f"{other}.vqe").read_bytes())
    script = "image S:OLD.VQE; refresh; invalidate 0 0 320 20; refresh; replace OLD.VQE new.vqe"
    shown = screen.run(f"{script}; invalidate 0 20 320 220; refresh")[2]
    assert np.array_equal(shown.pixels[20:], screen.run("image raw:background.bin; refresh")[0].pixels[20:])


def test_a_stale_header_in_lvgls_cache_makes_it_read_nothing_out_of_bounds(screen, files):
    (screen.folder / "old.vqe").write_bytes(files["clear"])
    (screen.folder / "new.vqe").write_bytes(files["icon"])
    shown = screen.run("header-cache 4; image S:old.vqe; rotate 10; replace old.vqe new.vqe; refresh")[0]
    assert shown.log
    assert np.array_equal(shown.pixels, screen.run("refresh")[0].pixels)


# ---- Animations ----

DELAYS = [40, 300, 70_000, 40]
ONE_LOOP = "".join(f"wait {delay};" for delay in DELAYS)


@functools.cache
def ball_file(variant):
    """Return four different frames that play three times."""
    make_frames, options = animation_streams.VARIANTS[variant]
    frames = make_frames()
    return vqembed.encode_animation(frames[:2] + frames[3:], durations=DELAYS, loops=3, **options)


def add_animation(screen, variant):
    """Make it available as <ball>, and its frames as raw:0.bin and so on."""
    screen.add("ball", ball_file(variant))
    for number, frame in enumerate(vqembed.decode_animation(ball_file(variant)).frames):
        (screen.folder / f"{number}.bin").write_bytes(lvgl_screen.raw_image(frame, screen.depth))


def frames_shown(screen, script, style=""):
    """Run a script on a widget over the background. Return each screen's frame number, None if blank."""
    setting = f"cache 100000; image raw:background.bin; player; at 101 57; {style}; refresh;"
    raw = screen.run(setting + "".join(f"source raw:{n}.bin; refresh;" for n in range(len(DELAYS))))
    numbers = {refresh.pixels.tobytes(): n for n, refresh in enumerate(raw[1:-1])}
    numbers[raw[0].pixels.tobytes()] = None
    _, *refreshes, end = screen.run(setting + script)
    assert (end.heap, end.open_files) == (raw[-1].heap, 0)
    return [numbers.get(refresh.pixels.tobytes(), "wrong") for refresh in refreshes], refreshes


def check_every_frame(screen, variant, kind, style=""):
    """The frame must change at the very millisecond, and in three loops."""
    add_animation(screen, variant)
    waits = "".join(f"wait {delay - 1}; wait 1;" for delay in DELAYS)
    shown, refreshes = frames_shown(screen, f"play {kind}:ball.vqe; refresh; {waits * 3} wait 99999", style)
    assert shown == [0, 0, 1, 1, 2, 2, 3, 3] * 3 + [3, 3]
    assert [refresh.events for refresh in refreshes] == [["playing"], *[[]] * (len(shown) - 3), ["ready"], []]
    assert not any(refresh.log for refresh in refreshes)
    assert refreshes[-1].open_files == 0
    return refreshes


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("variant", animation_streams.VARIANTS)
def test_an_animation_shows_each_frame_for_its_time(screen, variant, kind):
    check_every_frame(screen, variant, kind)


@pytest.mark.parametrize(
    "style", ["rotate 300", "scale 500", "offset 9", "size 150 99", "size 150 99; tile", "rotate-layer 200"]
)
def test_an_animation_can_be_placed_and_transformed_like_a_picture(screen, style):
    check_every_frame(screen, "indexed-alpha", "vqe", style)


def test_lvgl_redraws_only_what_a_frame_changed(screen):
    _, before, changed, *_ = check_every_frame(screen, "indexed-alpha", "vqe")
    assert before.flushed_pixels == 0
    assert 0 < changed.flushed_pixels < 53 * 43 / 3


@pytest.fixture
def ball(screen):
    add_animation(screen, "indexed-alpha")
    return screen


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("wait 60; wait 279; wait 1", [1, 1, 2]),  # A late timer does not put off the next frame.
        ("wait 5000; wait 1; wait 1", [1, 2, 2]),  # Nor does a long hold-up make it race.
        ("wait 30; pause; wait 999; resume; wait 39; resume; wait 1", [0, 0, 0, 1]),
        ("wait 40; play S:ball.vqe; refresh; wait 40", [1, 0, 1]),
        ("wait 40; stop; refresh; pause; resume; loops 1; stop; wait 999", [1, None, None]),
        ("wait 40; delete; wait 999", [1, None]),
        ("source raw:2.bin; wait 40; wait 300", [2, 2]),
        (f"loops 1; {ONE_LOOP} pause; resume; wait 40", [1, 2, 3, 3, 3]),
        ("loops 0;" + ONE_LOOP * 4, [1, 2, 3, 0] * 4),
        ("loops 1; when-ready delete;" + ONE_LOOP, [1, 2, 3, None]),
        (
            "loops 1; when-ready play vqe:ball.vqe;" + ONE_LOOP * 2,
            [1, 2, 3, 0] * 2,
        ),
    ],
)
def test_a_program_can_steer_an_animation(ball, script, expected):
    assert frames_shown(ball, f"play S:ball.vqe; {script}")[0] == expected


@pytest.mark.parametrize("ending", ["stop", "source raw:0.bin; wait 40"])
def test_an_animation_that_is_no_longer_shown_gives_its_memory_back(ball, ending):
    playing, *_, after, _ = ball.run(f"player; play S:ball.vqe; refresh; {ending}; refresh")
    assert (playing.open_files, after.open_files) == (1, 0)
    assert 53 * 43 * 3 < playing.heap - after.heap < 53 * 43 * 3 + 4000


def test_two_animations_play_side_by_side(ball):
    ours = ball.run("player; play S:ball.vqe; wait 40; player; at 99 0; play S:ball.vqe; wait 40; wait 260")
    for refresh, (left, right) in zip(ours[1:], [(1, 1), (2, 1)], strict=False):
        raw = ball.run(f"image raw:{left}.bin; image raw:{right}.bin; at 99 0; refresh")
        assert np.array_equal(refresh.pixels, raw[0].pixels)


def test_a_still_picture_plays_as_one_frame(screen):
    shown, _ = screen.run("player; play S:clear.vqe; wait 1")
    assert shown.events == ["playing", "ready"]
    assert np.array_equal(shown.pixels, screen.run("image raw:clear.bin; refresh")[0].pixels)


@pytest.mark.parametrize("kind", KINDS)
def test_an_animation_that_cannot_start_shows_nothing_leaks_nothing_and_logs_why(ball, kind):
    data = (ball.folder / "ball.vqe").read_bytes()
    (ball.folder / "flipped.vqe").write_bytes(flipped(data, len(data) - 2))
    (ball.folder / "short.vqe").write_bytes(data[:-1])
    cases = {f"fail-allocations {number} 9; play {kind}:ball.vqe": "out of memory" for number in range(3)}
    cases |= {f"play {kind}:flipped.vqe": "CRC", f"play {kind}:short.vqe": "truncated"}
    cases |= {"play S:gone.vqe": "read", "play raw:0.bin": "not a .vqe"}
    for script, cause in cases.items():
        shown, (first, _) = frames_shown(ball, f"{script}; refresh; wait 99")
        assert (shown, first.events, first.open_files) == ([None, None], ["refused"], 0)
        assert [cause in line for line in first.log] == [True]


def test_an_animation_that_fails_later_is_taken_away_and_ends(ball):
    shown, refreshes = frames_shown(ball, "play S:ball.vqe; refresh; fail-read 0; wait 40; wait 999")
    assert shown == [0, None, None]
    assert (refreshes[1].events, refreshes[1].open_files) == (["ready"], 0)
    assert ["read" in line for line in refreshes[1].log] == [True]


def test_an_exported_animation_plays_from_its_descriptor(exported, tmp_path):
    export({"ball": ball_file("mixed")}, tmp_path / "export", lvgl=True, optimize="size")
    assert "an animation: pass it to vqe_lvgl_play" in (tmp_path / "export/pictures_lvgl.h").read_text()
    screen = build((tmp_path / "export", exported[1]), tmp_path, {}, [], depth=32)
    add_animation(screen, "mixed")
    assert frames_shown(screen, "play export:0; refresh;" + ONE_LOOP)[0] == [0, 1, 2, 3, 0]
