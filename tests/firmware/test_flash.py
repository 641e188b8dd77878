"""The flash that the commands state, against real links for a Cortex-M4."""

import functools

import pytest

import vqembed
from support import harness, lvgl_screen
from support.harness import ROOT
from vqembed.firmware import boards, export
from vqembed.firmware.flash import decoder_bytes
from vqembed.firmware.options import ExportOptions

pytestmark = pytest.mark.toolchain

LVGL, LEAN = {"lvgl": True}, {"lvgl": True, "lean": True}


@functools.cache
def file_of(kind):
    photo = harness.photo(40, 40, channels=4)
    if kind == "film":
        return vqembed.encode_animation([photo[:9, :9], photo[9:18, :9]], scheme="exact")
    pixels, options = {
        "icon": (ROOT / "samples/ui/sun.png", {"scheme": "exact"}),
        "ground": (ROOT / "samples/ui/background.png", {"scheme": "exact", "colors": 99, "restart_rows": 2}),
        "direct": (photo, {"scheme": "exact"}),
        "gray": (photo[..., 1], {"scheme": "msvq"}),
        "photo": (photo[..., :3], {"scheme": "msvq"}),
        "clear": (photo, {"scheme": "msvq", "restart_rows": 1}),
        "vq": (photo[..., 1], {"scheme": "vq"}),
    }[kind]
    return vqembed.encode(pixels, **options)


def linked_bytes(kinds, options, folder, headers=(f"-I{lvgl_screen.SOURCES}",)):
    """Return what the decoder, its tables and the port take, without LVGL's own functions."""
    export({kind: file_of(kind) for kind in kinds}, folder, **options)
    roots = ["vqe_open", "vqe_start", "vqe_enable_blend", "vqe_next_strip", "vqe_rgb565", "pictures_tables"]
    roots += ["vqe_next_frame"] * ("film" in kinds)
    if "lvgl" in options:
        roots = ["pictures_lvgl_init", *["vqe_lvgl_play"] * ("film" in kinds)]
    target = boards.TARGETS["cortex-m4"]
    objects = boards.compile_sources(target, sorted(folder.glob("*.c")), folder, ["-Os", *headers])
    found = boards.measure(target, [*objects, "-Wl,--unresolved-symbols=ignore-all"], roots, folder)
    return found.code_bytes + found.constant_bytes


@pytest.mark.parametrize(
    ("kinds", "options"),
    [
        ("icon direct", {}),
        ("gray", {"optimize": "size"}),
        ("icon photo film", {}),
        ("icon", LVGL),
        ("icon direct film", LEAN | {"tables_only": True}),
        ("clear icon", LEAN | {"optimize": "size"}),
    ],
)
def test_the_stated_flash_is_within_a_tenth_of_a_link(kinds, options, tmp_path, require_tools):
    require_tools("arm-none-eabi-gcc")
    files = [file_of(kind) for kind in kinds.split()]
    stated = decoder_bytes(files, ExportOptions(**options), with_files="tables_only" in options)
    assert stated == pytest.approx(linked_bytes(kinds.split(), options, tmp_path), rel=0.1)


def test_icons_and_a_background_in_lvgl_take_at_most_12_000_bytes(tmp_path, require_tools):
    require_tools("arm-none-eabi-gcc")
    assert linked_bytes(["icon", "ground"], LEAN, tmp_path) <= 12_000
