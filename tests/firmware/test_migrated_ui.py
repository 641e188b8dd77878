"""A migration's C: it draws as the originals do in LVGL, and CMake swaps it in."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

import vqembed
from support import harness, lvgl_screen
from support.harness import ROOT, STRICT
from support.lvgl_screen import Screen
from support.lvgl_sources import picture
from vqembed.firmware import boards
from vqembed.firmware.sources import FIRMWARE_REF

pytestmark = pytest.mark.toolchain

SUN = vqembed.read_image(ROOT / "samples/ui/sun.png")
PHOTO = vqembed.decode(
    vqembed.encode(harness.photo(90, 70, channels=3), scheme="palette", pixel_format="rgb565")
)
FORMATS = {
    8: (("LV_IMG_CF_TRUE_COLOR_ALPHA", "argb8565"), ("LV_IMG_CF_TRUE_COLOR", "rgb565")),
    9: (("LV_COLOR_FORMAT_RGB565A8", "rgb565a8"), ("LV_COLOR_FORMAT_RGB565", "rgb565")),
}


@pytest.fixture(autouse=True)
def lvgl(require_tools):
    require_tools("gcc", "nm")
    if not lvgl_screen.find_library():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("not installed: pydevices-lvgl")


def write_ui(folder, major):
    """The copy of the sun is left, and so is written uncompressed."""
    (clear, clear_bytes), (opaque, opaque_bytes) = FORMATS[major]
    folder.mkdir()
    sun = SUN.shape[1::-1], vqembed.to_panel(SUN, clear_bytes)
    (folder / "a.c").write_text(picture(clear, *sun, "ui_sun") + picture(clear, *sun, "ui_left"))
    (folder / "b $x.c").write_text(
        picture(opaque, PHOTO.shape[1::-1], vqembed.to_panel(PHOTO, opaque_bytes), "ui_photo")
    )


@pytest.mark.parametrize("major", [8, 9])
def test_migrated_and_left_pictures_draw_as_before(major, tmp_path):
    write_ui(tmp_path / "ui", major)
    with pytest.warns(UserWarning, match="ui_left is copied"):
        folder = vqembed.migrate(tmp_path / "ui", tmp_path / "out", leave="ui_left").export.folder
    source = folder / "pictures_lvgl.c"  # The test program knows pictures by their place in the list.
    source.write_text(source.read_text().replace("&ui_sun, &ui_photo", "&ui_left, &ui_photo"))
    screen = Screen(folder, tmp_path, STRICT, major)
    screen.add_raw("sun", SUN)
    screen.add_raw("photo", PHOTO)
    script = "image {1}; at 5 9; image {0}; at 60 40; refresh"
    ours, raw = (
        screen.run(script.format(*names))[0]
        for names in (("export:0", "export:1"), ("raw:sun.bin", "raw:photo.bin"))
    )
    assert np.array_equal(ours.pixels, raw.pixels) and len(np.unique(raw.pixels)) > 8


def test_cmake_swaps_the_files_and_follows_them(tmp_path, require_tools, monkeypatch):
    require_tools("cmake", "ninja")
    monkeypatch.setenv("CMAKE_GENERATOR", "Ninja")
    monkeypatch.setenv("PYTHONPATH", str(FIRMWARE_REF.parent if ROOT in FIRMWARE_REF.parents else ""))
    write_ui(tmp_path / "ui", 8)
    shutil.copytree(lvgl_screen.SOURCES / "v8", tmp_path / "lvgl")
    (tmp_path / "main.c").write_text(
        '#include <stdio.h>\n#include "pictures_lvgl.h"\nextern const lv_img_dsc_t ui_sun;\n'
        'int main(void) { printf("%.3s %d", (const char *)ui_sun.data, ui_sun.header.w); }\n'
    )
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.17)\nproject(app C)\n"
        "add_library(lvgl STATIC lvgl/lvgl.c)\ntarget_include_directories(lvgl PUBLIC lvgl)\n"
        "target_link_libraries(lvgl PUBLIC m)\n"
        'file(GLOB ui "ui/*.c")\nadd_executable(app main.c ${ui})\ntarget_link_libraries(app lvgl)\n'
        f'set(VQEMBED_COMMAND "{sys.executable};-m;vqembed")\n'
        f'add_subdirectory("{FIRMWARE_REF.as_posix()}" vqembed)\nvqembed_migrate(app SOURCES ui)\n'
    )

    def printed():
        boards.call(["cmake", "--build", "build"], tmp_path)
        return subprocess.run([tmp_path / "build/app"], capture_output=True, text=True, check=True).stdout

    boards.call(["cmake", "-B", "build"], tmp_path)
    assert printed() == "VQE 48"
    (tmp_path / "ui/a.c").write_text(picture("LV_IMG_CF_TRUE_COLOR", (30, 30), bytes(1800), "ui_sun"))
    assert printed() == "VQE 30"
