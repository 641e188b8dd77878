"""The LVGL port under a real LVGL 9 and a stand-in for 8. Each screen must equal that of raw pictures."""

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
from vqembed.firmware import boards, export, lvgl

pytestmark = pytest.mark.toolchain

UI = sorted((ROOT / "samples/ui").glob("*.png"))
KINDS = ["vqe", "S"]
ALL = "invalidate 0 0 320 240"
KEPT_BYTES, KEPT_MS = 16384, 2000  # As in vqe_lvgl.h.
MAJORS = pytest.mark.parametrize("major", [8, 9])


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


def build(exported, folder, files, flags, major=9):
    screen = Screen(exported[0], folder, [*STRICT, *flags], major)
    for name, data in (exported[1] | files).items():
        screen.add(name, data)
    return screen


@pytest.fixture(scope="module")
def lvgl8(exported, files, tmp_path_factory):
    return build(exported, tmp_path_factory.mktemp("lvgl8"), files, SANITIZE, 8)


@pytest.fixture(scope="module")
def lvgl9(exported, files, tmp_path_factory):
    return build(exported, tmp_path_factory.mktemp("lvgl9"), files, SANITIZE)


@pytest.fixture(params=["lvgl8", "lvgl9"])
def screen(request):
    return request.getfixturevalue(request.param)


def skip_unless_understood(screen, script):
    if screen.is_stand_in and re.search("arc|panel|label|radius|offset|layer|-screen", script):
        pytest.skip("the stand-in has only image widgets")
    if screen.version < 905 and re.search("blur|shadow", script):
        pytest.skip("only LVGL 9.5 and later blur")


def with_sources(script, kind):
    return re.sub(r"<(\w+)>", r"raw:\1.bin" if kind == "raw" else rf"{kind}:\1.vqe", script)


def same_as_raw(screen, script, kind, **options):
    """Run a script whose sources are written <NAME>, and check it against raw pictures."""
    skip_unless_understood(screen, script)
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


@pytest.mark.parametrize("headers", [lvgl_screen.SOURCES / "v8", lvgl_screen.SOURCES], ids=["8", "9"])
def test_the_port_compiles_as_c_plus_plus(exported, require_tools, headers):
    require_tools("g++")
    flags = ["-xc++", "-std=c++11", "-fsyntax-only", *STRICT, f"-I{headers}"]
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
    "more rotated than are kept": "".join(
        f"image <gray>; at {9 * n} {n}; rotate {n + 1}0;" for n in range(10)
    ),
    "in a layer": "image <clear>; at 90 40; rotate-layer 200",
    "tiled": "image <direct>; size 300 130; tile; image <icon>; at 3 140; size 200 90; tile",
    "tiled widely": "image <clear>; at -50 -9; size 400 300; tile",
    "one picture in many places": "".join(f"image <clear>; at {45 * n} {13 * n};" for n in range(6)),
    "styled": "image <photo>; radius 50; opacity 200; image <clear>; recolor 128;"
    "image <direct>; at 150 9; radius 20",
    "with a shadow": "image <clear>; at 40 40; shadow 9; image <icon>; at 220 50; shadow 5",
    "first frames": "image <film>; at 9 20; image <clear_film>; at 100 70; image <film>; at 170 99; scale 99",
    "in other widgets": "panel <gray>; size 100 200; arc <background>; at 120 20; size 180 180",
}


@pytest.mark.parametrize(("kind", "cache"), [("vqe", 0), ("S", 0), ("vqe", 20_000), ("S", 1_000_000)])
@pytest.mark.parametrize("scene", SCENES)
def test_screens_equal_those_of_raw_pictures(screen, scene, kind, cache):
    parts = "invalidate 100 75 41 20; invalidate 7 150 90 70; invalidate 201 3 1 1; refresh"
    script = f"cache {cache}; {SCENES[scene]}; refresh; {parts}; wait 50; {ALL}; refresh"
    same_as_raw(screen, script, kind, band_rows=24 if cache else 7)


@pytest.mark.parametrize("seed", range(3))
def test_random_changes_leave_the_screen_as_with_raw_pictures(screen, seed):
    random = np.random.default_rng(seed)
    script = [f"cache {seed * 50_000}"]
    script += [f"image <{name}>" for name in ("photo", "clear", "direct", "gray", "icon", "clear", "film")]
    for _ in range(40):
        x, y, width, height = random.integers([-60, -60, 1, 1], [300, 220, 150, 90])
        changes = [f"at {x} {y}", f"invalidate {x} {y} {width} {height}", f"rotate {max(x, 200) - 200}"]
        script += [f"select {random.integers(7)}", random.choice(changes), f"wait {random.choice([9, 900])}"]
    same_as_raw(screen, ";".join(script), KINDS[seed % 2], band_rows=5 + 9 * seed)


@pytest.fixture(scope="module")
def lean(exported, files, tmp_path_factory):
    """An export that is quick to compile, for the tests of settings."""
    folder, chosen = tmp_path_factory.mktemp("lean"), {name: files[name] for name in ("direct", "icon")}
    chosen["background"] = exported[1]["background"]
    export(chosen, folder, lvgl=True, lean=True)
    return folder, chosen


@pytest.mark.parametrize(
    ("major", "setting"),
    [
        *((9, f"VQE_LVGL_COLOR_DEPTH={depth}") for depth in (8, 24, 32)),
        *((8, setting) for setting in ("LV_COLOR_DEPTH=32", "LV_COLOR_16_SWAP=1")),
        (9, "VQE_LVGL_KEPT_BYTES=0"),
    ],
)
def test_other_settings(exported, files, tmp_path, major, setting):
    if major == 8 and lvgl_screen.own_build(8):
        pytest.skip("a build of LVGL has its own settings")
    screen = build(exported, tmp_path, files, [f"-D{setting}"], major)
    same_as_raw(screen, f"{SCENES['overlapping']}; {SCENES['rotated']}; refresh", "vqe")


def test_dithering_has_no_seams(exported, files, tmp_path):
    screen = build(exported, tmp_path, files, ["-DVQE_LVGL_DITHER=1"])
    screen.add_raw("photo", vqembed.decode(files["photo"]), dither=True)
    same_as_raw(
        screen, "image <photo>; at 3 5; refresh; invalidate 101 77 30 30; refresh", "vqe", band_rows=7
    )


@MAJORS
def test_a_lean_export_draws_its_own_pictures_and_links_nothing_for_files(lean, tmp_path, major):
    screen = build(lean, tmp_path, {}, ["-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections"], major)
    ours = screen.run("image export:2; image export:0; image export:1; at 99 9; rotate 300; refresh")
    raw = screen.run(
        with_sources("image <background>; image <direct>; image <icon>; at 99 9; rotate 300; refresh", "raw")
    )
    assert np.array_equal(ours[0].pixels, raw[0].pixels)
    assert not re.search("vqe_open_stream|msvq|vqe_animation", boards.call(["nm", screen.program], tmp_path))


def test_lean_needs_lvgl(files, tmp_path):
    with pytest.raises(vqembed.VqeError, match="lean is for an export with lvgl"):
        export(files, tmp_path, lean=True)


def test_our_files_are_known_among_lvgls_own_by_their_content(screen, files):
    (screen.folder / "ours.BIN").write_bytes(files["clear"])
    scene = "image S:gray.bin; image {}; at 50 50; image S:icon.bin; at 200 9; refresh"
    ours, raw = (screen.run(scene.format(path))[0] for path in ("S:ours.BIN", "raw:clear.bin"))
    assert np.array_equal(ours.pixels, raw.pixels)
    assert (ours.log, ours.open_files) == ([], 0)


@pytest.mark.parametrize("name", ["clear", "direct", "gray"])
def test_a_picture_in_full_colour_is_drawn_as_32_bits_are(lvgl9, files, name):
    (lvgl9.folder / "full.bin").write_bytes(lvgl.full_color_file(files[name]))
    lvgl9.add_raw("deep", vqembed.decode(files[name]), depth=32)
    scene = "image {0}; image {0}; at 150 90; rotate 300; refresh"
    ours, deep, usual = (
        lvgl9.run(scene.format(each))[0] for each in ("S:full.bin", "raw:deep.bin", f"S:{name}.vqe")
    )
    assert np.array_equal(ours.pixels, deep.pixels)
    assert not np.array_equal(ours.pixels, usual.pixels)


def test_a_context_of_lvgl_8_that_the_port_has_not_seen_gets_whole_pictures(lvgl8):
    ours, _ = same_as_raw(lvgl8, "image <clear>; new-context; refresh", "S", band_rows=240)
    assert ours[0].peak_heap > 123 * 101 * 3


def test_a_picture_that_is_too_wide_for_lvgl_8_is_refused(lvgl8):
    (lvgl8.folder / "wide.vqe").write_bytes(vqembed.encode(np.zeros((1, 2048), np.uint8)))
    assert "too wide" in lvgl8.run("image S:wide.vqe; refresh")[0].log[0]


@pytest.mark.parametrize("kind", ["exact", "msvq", "exact film", "msvq film"])
def test_a_turned_shape_has_no_outline(screen, kind):
    """The square ends at the borders of msvq's units, and has the colour of what lies behind it."""
    if screen.is_stand_in:
        pytest.skip("the stand-in does not interpolate")
    square = np.full((80, 80, 4), (255, 255, 255, 0), np.uint8)
    square[16:48, 16:48, 3] = 255
    frames, scheme = [np.roll(square, 16, (0, 1)), square], kind.split()[0]
    screen.add_raw("white", np.full((240, 320, 3), 255, np.uint8))
    if "film" in kind:
        screen.add("shape", vqembed.encode_animation(frames, scheme=scheme, durations=40))
    else:
        screen.add("shape", vqembed.encode(square, scheme=scheme))
    for shown in ("image S:shape.vqe", "player; play vqe:shape.vqe"):
        for refresh in screen.run(f"image raw:white.bin; {shown}; at 50 50; rotate 300; refresh; wait 40"):
            assert refresh.pixels.min() >= 0xDE  # In RGB565, no channel is more than a level below white.
            assert not refresh.log


@pytest.mark.parametrize("style", ["rotate 300", "scale 600"])
def test_a_turned_icon_equals_its_source(screen, style):
    """Its clear pixels have a colour of their own, which LVGL mixes in."""
    needle = np.full((32, 32, 4), (250, 200, 40, 0), np.uint8)
    needle[3:29, 14:18] = (240, 30, 20, 255)
    panel = "rgb565" if screen.depth == 16 else None
    screen.add("needle", vqembed.encode(needle, scheme="exact", pixel_format=panel))
    screen.add_raw("needle", needle)
    same_as_raw(screen, f"image <gray>; image <needle>; at 40 30; {style}; refresh", "vqe")


# ---- Accelerators ----


@pytest.mark.parametrize("cache", [0, 1_000_000])
def test_an_accelerator_is_given_none_of_our_pictures(lvgl9, cache):
    scene = f"cache {cache}; {SCENES['overlapping']}; {SCENES['rotated']}; player; at 5 5; %s; refresh"
    raw = lvgl9.run(with_sources(scene % "source <clear>", "raw"))
    ours = lvgl9.run("accelerator;" + with_sources(scene % "play <clear>", "vqe"))
    assert [refresh.events for refresh in ours] == [["playing"], []]
    assert np.array_equal(ours[0].pixels, raw[0].pixels)
    assert lvgl9.run("accelerator; image raw:icon.bin; refresh")[0].events


def test_a_renderer_without_software_is_given_pixels_that_stay(lean, tmp_path):
    """That for EVE reads a descriptor as it is, and remembers it by its address."""
    screen = build(lean, tmp_path, {}, ["-DLV_USE_DRAW_EVE=1"])
    first, _, again, end = screen.run(f"accelerator; image export:0; refresh; wait {KEPT_MS}; {ALL}; refresh")
    assert len({*first.events, *again.events}) == 1
    assert first.events[0].endswith(" 20")  # LV_COLOR_FORMAT_RGB565A8
    assert end.heap == screen.run("refresh")[-1].heap


# ---- What a redraw decodes ----


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["plain", "background"])
def test_ten_bands_decode_each_strip_once_in_little_memory(screen, name, kind):
    ours, raw = same_as_raw(screen, f"image <{name}>; refresh; wait {KEPT_MS}", kind)
    assert ours[0].strips == 240 // 16
    assert ours[0].peak_heap - raw[0].peak_heap < KEPT_BYTES + 320 * 16 * 2
    assert ours[1].heap - raw[1].heap < 200  # The widget's copy of a path, and the display's callback.
    assert ours[0].read_bytes < 2 * (screen.folder / f"{name}.vqe").stat().st_size + 10 * 300


@pytest.mark.parametrize("kind", KINDS)
def test_an_area_that_is_redrawn_again_is_not_decoded_again_until_it_has_rested(screen, kind):
    label, longer = "invalidate 104 198 116 30; refresh", "invalidate 102 198 120 30; refresh"
    script = (
        f"image <photo>; refresh; {label}; {longer}; wait {KEPT_MS - 1}; {label}; wait {KEPT_MS}; {label}"
    )
    ours, raw = same_as_raw(screen, script, kind)
    assert [refresh.strips for refresh in ours[1:-1]] == [3, 0, 0, 0, 0, 3]
    assert 0 < ours[3].heap - raw[3].heap < KEPT_BYTES + 1000
    assert ours[5].heap - raw[5].heap < 200


def test_icons_are_decoded_at_most_once_a_refresh_and_those_that_fit_are_kept(screen):
    icons = ["rain", "sun", "warning", "icon"]
    scene = "".join(f"image <{name}>; at 9 {55 * place + 5};" for place, name in enumerate(icons))
    ours, _ = same_as_raw(screen, f"{scene} refresh; {ALL}; refresh; {ALL}; refresh", "vqe")
    heights = [vqembed.info((screen.folder / f"{name}.vqe").read_bytes()).height for name in icons]
    assert ours[0].strips == sum(-(-height // 16) for height in heights)
    assert 0 < ours[2].strips < ours[0].strips


@pytest.mark.parametrize("name", ["tile", "clear_tile"])
def test_a_tiled_picture_is_decoded_about_once(screen, name):
    pixels = harness.photo(80, 80, channels=3)
    screen.add(name, vqembed.encode(with_alpha(pixels) if "clear" in name else pixels))
    ours, _ = same_as_raw(screen, f"image <{name}>; size 320 240; tile; refresh", "vqe")
    assert ours[0].strips <= (5 if name == "tile" else 10)


@pytest.mark.parametrize("kind", KINDS)
def test_a_turned_picture_is_decoded_once_a_refresh(screen, kind):
    ours, _ = same_as_raw(screen, f"image <clear>; rotate 100; refresh; {ALL}; refresh", kind)
    assert ours[0].strips == ours[1].strips == 7


@MAJORS
def test_with_room_in_the_cache_nothing_is_decoded_twice(exported, files, lvgl9, tmp_path, major):
    screen = lvgl9 if major == 9 else build(exported, tmp_path, files, ["-DLV_IMG_CACHE_DEF_SIZE=3"], 8)
    if major == 8 and not screen.is_stand_in:
        pytest.skip("a build of LVGL has its own settings")
    scene = "cache 1000000; image <photo>; image <icon>; image <clear>; rotate 100"
    ours, _ = same_as_raw(screen, f"{scene}; refresh; {ALL}; wait 500", "S")
    assert (ours[0].strips, ours[1].strips) == (15 + 3 + 7, 0)


def test_pictures_that_do_not_fit_in_the_cache_together_do_not_push_each_other_out(lvgl9):
    scene = "cache 160000; image <photo>; at -160 0; image <plain>; at 160 0; refresh"
    ours, _ = same_as_raw(lvgl9, scene + f"; {ALL}; wait 30" * 3, "vqe")
    assert max(refresh.strips for refresh in ours[1:]) <= 15


def test_a_picture_that_the_cache_has_room_for_and_the_heap_has_not_is_drawn_in_strips(lvgl9):
    same_as_raw(lvgl9, "cache 1000000; image <photo>; fail-allocations 1 1; refresh", "vqe")


@pytest.mark.parametrize("name", ["photo", "direct", "background"])
def test_the_stated_heap_is_what_drawing_needs(lvgl9, name):
    stated = lvgl.heap_bytes((lvgl9.folder / f"{name}.vqe").read_bytes())
    for style, expected in (("invalidate 0 0 320 11", stated.strips), ("scale 255", stated.whole)):
        ours, raw = same_as_raw(lvgl9, f"image <{name}>; refresh; wait {KEPT_MS}; {style}; refresh", "vqe")
        assert ours[2].peak_heap - raw[2].heap == pytest.approx(expected, rel=0.1, abs=1500)


# ---- Failures ----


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
    assert good.allocations >= 4
    for number in range(4):
        script = f"{scene}; fail-allocations {number} 99; refresh; {ALL}; refresh"
        failed, again, last = screen.run(script, band_rows=240)
        assert np.array_equal(failed.pixels, blank.pixels)
        assert ["out of memory" in line for line in failed.log] == [True]
        assert np.array_equal(again.pixels, good.pixels)
        assert (last.heap, last.open_files) == (end.heap, 0)


def test_what_is_kept_gives_way_when_memory_is_short(screen):
    for number in range(4, 9):
        same_as_raw(screen, f"image <photo>; image <clear>; fail-allocations {number} 1; refresh", "vqe")


@pytest.mark.parametrize(("free", "most_kept"), [(50_000, KEPT_BYTES), (28_000, 8_000), (12_000, 0)])
def test_less_is_kept_in_a_heap_that_is_nearly_full(lvgl8, free, most_kept):
    if not lvgl8.is_stand_in:
        pytest.skip("only the stand-in says how much of the test's heap is free")
    icons = "".join(f"image <{name}>; at 9 {60 * n};" for n, name in enumerate(["rain", "sun", "warning"]))
    ours, raw = same_as_raw(lvgl8, f"{icons} limit-heap {free}; refresh", "vqe")
    assert most_kept - 8_000 < ours[0].heap - raw[0].heap < most_kept + 1000


def test_what_is_kept_gives_way_to_a_layer_which_lvgl_would_wait_for_for_ever(lvgl9):
    kept = "image <photo>; size 320 20; image raw:icon.bin; at 150 150; refresh; rotate-layer 200"
    ours = lvgl9.run(with_sources(f"{kept}; limit-heap 4000; refresh", "vqe"))
    assert np.array_equal(ours[1].pixels, lvgl9.run(with_sources(f"{kept}; refresh", "raw"))[1].pixels)


def test_a_failed_read_is_logged_and_the_next_refresh_is_right(screen):
    good = screen.run("image S:gray.vqe; refresh")
    before = screen.run("image S:gray.vqe; hide; refresh")[0].reads
    for number in range(good[0].reads - before):
        failed, again, last = screen.run(
            f"image S:gray.vqe; fail-read {before + number}; refresh; {ALL}; refresh"
        )
        assert ["read" in line for line in failed.log] == [True]
        assert np.array_equal(again.pixels, good[0].pixels)
        assert (last.heap, last.open_files) == (good[-1].heap, 0)


@pytest.mark.parametrize("rest", [0, KEPT_MS])
def test_a_file_that_is_replaced_by_a_damaged_one_draws_no_noise(screen, files, rest):
    """Both have the same header. Before version 9.5, what is still kept of the old one may show."""
    (screen.folder / "old.vqe").write_bytes(files["plain"])
    (screen.folder / "new.vqe").write_bytes(flipped(files["plain"], 200))
    script = f"image S:old.vqe; refresh; wait {rest}; replace old.vqe new.vqe; drop S:old.vqe; {ALL}; refresh"
    old, _, shown, _ = screen.run(script)
    is_blank = (shown.pixels == screen.run("refresh")[0].pixels).all(axis=2)
    assert (is_blank | (shown.pixels == old.pixels).all(axis=2)).all()
    assert is_blank.all() or (screen.version < 905 and not rest)
    assert "CRC" in shown.log[0]


def test_a_file_that_is_replaced_between_refreshes_is_read_anew(screen, files):
    for name, other in (("OLD.VQE", "photo"), ("new.vqe", "background")):
        (screen.folder / name).write_bytes((screen.folder / f"{other}.vqe").read_bytes())
    script = "image S:OLD.VQE; refresh; invalidate 0 0 320 20; refresh; replace OLD.VQE new.vqe"
    shown = screen.run(f"{script}; invalidate 0 20 320 220; refresh")[2]
    assert np.array_equal(shown.pixels[20:], screen.run("image raw:background.bin; refresh")[0].pixels[20:])


def test_a_stale_header_in_lvgls_cache_makes_it_read_nothing_out_of_bounds(lvgl9, files):
    screen = lvgl9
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
        screen.add_raw(number, frame)


def frames_shown(screen, script, style=""):
    """Run a script on a widget over the background. Return each screen's frame number, None if blank."""
    skip_unless_understood(screen, style + script)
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
    "style",
    [
        "rotate 300",
        "scale 500",
        "offset 9",
        "size 150 99",
        "size 150 99; tile",
        "rotate-layer 200",
        "shadow 9",
        "blur 6",
    ],
)
def test_an_animation_can_be_placed_and_transformed_like_a_picture(screen, style):
    check_every_frame(screen, "indexed-alpha", "vqe", style)


def test_lvgl_redraws_only_what_a_frame_changed(screen):
    _, before, changed, *_ = check_every_frame(screen, "indexed-alpha", "vqe")
    assert before.flushed_pixels == 0
    assert 0 < changed.flushed_pixels < 53 * 43 / 2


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
        ("wait 40; hide; wait 300; wait 999; show; refresh; wait 50", [1, None, None, 1, 2]),
        ("wait 40; at 400 0; wait 300; wait 999; at 101 57; refresh; wait 50", [1, None, None, 1, 2]),
        (
            "wait 40; other-screen; wait 300; wait 999; own-screen; refresh; wait 50",
            [1, "wrong", "wrong", 1, 2],
        ),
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
    cases = {f"fail-allocations {number} 9; play {kind}:ball.vqe": "out of memory" for number in range(4)}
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
    screen = build((tmp_path / "export", exported[1]), tmp_path, {}, ["-DVQE_LVGL_COLOR_DEPTH=32"])
    add_animation(screen, "mixed")
    assert frames_shown(screen, "play export:0; refresh;" + ONE_LOOP)[0] == [0, 1, 2, 3, 0]
