"""Exports in CMake projects, and in stand-ins for ESP-IDF, Zephyr and Arduino's libraries."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import vqembed
from support import harness, lvgl_screen
from support.harness import ROOT, STRICT, encoded
from vqembed.firmware import boards, export
from vqembed.firmware.sources import FIRMWARE_REF

pytestmark = pytest.mark.toolchain

PROJECT = "cmake_minimum_required(VERSION 3.17)\nproject(app C)\n"
APP = "add_executable(app main.c)\ntarget_link_libraries(app PRIVATE {})\n"
PRINT_WIDTHS = """#include <stdio.h>
#include "pictures.h"
int main(void) {
    vqe_decoder decoder;
    for (int n = 0; n < PICTURES_COUNT; n++)
        if (vqe_open(&decoder, &pictures_tables, pictures_all[n].data, pictures_all[n].size) == VQE_OK)
            printf("%d ", decoder.info.width);
}
"""
# A target whose header the port must find, and that comes after the pictures.
LVGL_TARGET = (
    "add_library({0} INTERFACE IMPORTED GLOBAL)\n"
    f'target_include_directories({{0}} INTERFACE "{lvgl_screen.SOURCES.as_posix()}")\n'
)


class Project:
    def __init__(self, folder, text, *flags):
        self.folder = folder
        (folder / "main.c").write_text(PRINT_WIDTHS)
        (folder / "CMakeLists.txt").write_text(text)
        command = f"-DVQEMBED_COMMAND={sys.executable};-m;vqembed"
        boards.call(["cmake", "-Bbuild", f"-DCMAKE_C_FLAGS={' '.join(STRICT)}", command, *flags], folder)

    def build(self, *flags):
        return boards.call(["cmake", "--build", "build", *flags], self.folder)

    def widths(self):
        self.build()
        return [int(word) for word in boards.call([self.folder / "build/app"], self.folder).split()]


@pytest.fixture(autouse=True)
def tools(require_tools, monkeypatch):
    require_tools("cmake", "ninja", "cc")
    monkeypatch.setenv("CMAKE_GENERATOR", "Ninja")
    monkeypatch.setenv("PYTHONPATH", str(FIRMWARE_REF.parent if ROOT in FIRMWARE_REF.parents else ""))


def draw(path, width, *, is_old=False):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.new("L", (width, 4), 90).save(path)
    if is_old:
        os.utime(path, (1e9, 1e9))


def adding_pictures(arguments):
    text = (
        f'add_subdirectory("{FIRMWARE_REF.as_posix()}" vqembed)\nvqembed_add_pictures(pictures {arguments})\n'
    )
    return PROJECT + text + APP.format("pictures")


def exported_widths(project):
    """Compiling the decoder would take most of the time, so this builds the export alone."""
    project.build("--target", "pictures_export/pictures.c")
    header = (project.folder / "build/pictures_export/pictures.h").read_text()
    return [int(width) for width in re.findall(r"_WIDTH (\d+)", header)]


def follow_the_folder(project, art):
    assert exported_widths(project) == [1]
    assert "no work to do" in project.build("--target", "pictures_export/pictures.c")
    draw(art / "a.png", 2)
    assert exported_widths(project) == [2]
    draw(art / "deep/b.png", 3, is_old=True)
    assert exported_widths(project) == [2, 3]
    (art / "a.png").unlink()
    assert exported_widths(project) == [3]


def test_a_build_follows_the_files_of_a_folder(tmp_path):
    draw(tmp_path / "art [1]/a.png", 1)
    follow_the_folder(Project(tmp_path, adding_pictures('PICTURES "art [1]"')), tmp_path / "art [1]")


@pytest.mark.parametrize(
    ("arguments", "generator"),
    [('PICTURES art "x;y:z.png"', "Unix Makefiles"), ("MANIFEST pictures.toml", "Ninja")],
)
def test_a_build_follows_files_with_odd_names(arguments, generator, tmp_path):
    names = ["art/a;b.png", "art/c:d.png", "art/e[f #$.png", "x;y:z.png"]
    for name in names:
        draw(tmp_path / name, 1, is_old=True)
    (tmp_path / "pictures.toml").write_text('[[pictures]]\nfiles = ["art", "x;y:z.png"]\n')
    text = adding_pictures(arguments) + "add_custom_target(export DEPENDS pictures_export/pictures.c)\n"
    project = Project(tmp_path, text, f"-G{generator}")
    assert "Generating pictures_export" in project.build("--target", "export")
    again = project.build("--target", "export")
    assert "Generating" not in again and "Configuring" not in again
    for width, name in enumerate(names[:2], 2):
        draw(tmp_path / name, width)
        project.build("--target", "export")
        assert f"_WIDTH {width}" in (tmp_path / "build/pictures_export/pictures.h").read_text()


def test_a_build_follows_a_manifest_and_its_files(tmp_path, require_tools):
    require_tools("nm")
    draw(tmp_path / "art/a.png", 1)
    manifest = tmp_path / "pictures.toml"
    manifest.write_text('[[pictures]]\nfiles = ["art/**/*.png"]\n')
    project = Project(tmp_path, adding_pictures("MANIFEST pictures.toml") + LVGL_TARGET.format("lvgl"))
    follow_the_folder(project, tmp_path / "art")

    port = "CMakeFiles/pictures.dir/pictures_with_vqe_lvgl.c.o"
    project.build("--target", port)
    assert "lvgl" not in boards.call(["nm", f"build/{port}"], tmp_path)
    manifest.write_text('lvgl = true\n[[pictures]]\nfiles = ["art/deep/b.png"]\nresize = "6x8"\n')
    project.build("--target", port)
    assert " T vqe_lvgl_init" in boards.call(["nm", f"build/{port}"], tmp_path)
    assert exported_widths(project) == [6]

    manifest.write_text('[[pictures]]\nfiles = ["gone.png"]\n')
    failed = subprocess.run(["cmake", "--build", "build"], cwd=tmp_path, capture_output=True, text=True)
    assert failed.returncode and "gone.png" in failed.stdout + failed.stderr


@pytest.fixture
def folder(tmp_path):
    export({"a": encoded("vq", 21, 18)[0]}, tmp_path / "art")
    return tmp_path


def test_an_exported_folder_is_a_cmake_library_even_inside_a_component_of_esp_idf(folder):
    component = 'set(ESP_PLATFORM 1)\nset(COMPONENT_DIR "${CMAKE_CURRENT_LIST_DIR}")\n'
    assert Project(
        folder, PROJECT + component + "add_subdirectory(art)\n" + APP.format("pictures")
    ).widths() == [21]


def test_esp_idf_can_read_it_as_a_script_and_then_build_it_with_lvgl(tmp_path):
    export({"a": encoded("vq", 21, 18)[0]}, tmp_path / "art", lvgl=True)
    component = 'set(ESP_PLATFORM 1)\nset(COMPONENT_DIR "${CMAKE_CURRENT_LIST_DIR}/art")\n'
    (tmp_path / "early.cmake").write_text(
        f"{component}macro(idf_component_register)\nmessage(registered)\nreturn()\nendmacro()\n"
        'include("${COMPONENT_DIR}/CMakeLists.txt")\n'
    )
    assert boards.call(["cmake", "-P", "early.cmake"], tmp_path) == "registered\n"
    register = """function(idf_component_register)
      cmake_parse_arguments(given "" "" "SRCS;INCLUDE_DIRS" ${ARGN})
      add_library(__idf_art STATIC ${given_SRCS})
      target_include_directories(__idf_art PUBLIC ${given_INCLUDE_DIRS})
      set(COMPONENT_LIB __idf_art PARENT_SCOPE)
    endfunction()
    add_subdirectory(art)
    """
    project = Project(tmp_path, PROJECT + component + register + LVGL_TARGET.format("idf::lvgl__lvgl"))
    project.build("--target", "art/CMakeFiles/__idf_art.dir/vqe_lvgl.c.o")
    assert list(tmp_path.rglob("vqe_lvgl.c.o"))


def test_zephyrs_flags_for_the_processor_reach_the_library(folder, require_tools):
    require_tools("arm-none-eabi-gcc")
    zephyr = """add_library(zephyr_interface INTERFACE)
    target_compile_options(zephyr_interface INTERFACE -mcpu=cortex-m4 -mthumb -ffreestanding
      -imacros ${CMAKE_BINARY_DIR}/made.h)
    add_custom_target(zephyr_generated_headers ${CMAKE_COMMAND} -E touch made.h)
    add_subdirectory(art)
    """
    cross = ["SYSTEM_NAME=Generic", "C_COMPILER=arm-none-eabi-gcc", "TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY"]
    Project(folder, PROJECT + zephyr, *(f"-DCMAKE_{setting}" for setting in cross)).build()
    attributes = boards.call(["arm-none-eabi-readelf", "-A", "build/art/libpictures.a"], folder)
    assert {line.split()[1] for line in attributes.splitlines() if "Tag_CPU_arch:" in line} == {"v7E-M"}


# Both libraries as one class, which sends to desktop_panel.c the bytes that the real ones send to a panel.
ARDUINO = """#include <stdio.h>
#include <vector>
extern "C" {
#include "panel.h"
}
enum { TFT_BLACK, ILI9341_BLACK = 0 };
static struct { void begin(long) {} void println(const char *text) { fputs(text, stderr); } } Serial;
static void delay(long) {}
struct Panel {
    bool is_turned = false, swaps = false;
    Panel(int = 0, int = 0) {}
    void init() {}
    void begin() {}
    void fillScreen(int) {}
    void setRotation(int turns) { is_turned = turns & 1; }
    void setSwapBytes(bool does) { swaps = does; }
    int16_t width() { return is_turned ? 320 : 240; }
    int16_t height() { return is_turned ? 240 : 320; }
    void pushImage(int x, int y, int w, int h, uint16_t *pixels) { send(x, y, w, h, pixels, swaps); }
    void drawRGBBitmap(int x, int y, uint16_t *pixels, int w, int h) { send(x, y, w, h, pixels, true); }
    void send(int x, int y, int w, int h, const uint16_t *pixels, bool is_high_first) {
        std::vector<uint8_t> bytes;
        for (int n = 0; n < 2 * w * h; n++)
            bytes.push_back(pixels[n / 2] >> ((n & 1) != is_high_first ? 8 : 0));
        panel_start_transfer(x, y, w, h, bytes.data(), bytes.size());
        panel_wait();
    }
};
typedef Panel TFT_eSPI, Adafruit_ILI9341;
void setup(), loop();
int main() { setup(); loop(); }
"""


def test_the_arduino_sketches_draw_under_another_name(tmp_path, require_tools):
    require_tools("gcc", "g++")
    data = vqembed.encode(harness.photo(100, 300, channels=4))
    export({"tall": data}, tmp_path, name="Art", layout="arduino")
    examples = FIRMWARE_REF / "examples"
    boards.call(["gcc", "-c", *tmp_path.glob("src/*.c"), examples / "desktop_panel.c"], tmp_path)
    for header in ("TFT_eSPI.h", "Adafruit_ILI9341.h"):
        (tmp_path / header).write_text(ARDUINO)
    expected = np.zeros((240, 320, 3), np.uint8)
    panel = vqembed.to_panel(vqembed.decode(data)[30:270], "rgb565", blend_over=bytes(100 * 240 * 2))
    expected[:, 110:210] = vqembed.from_panel(panel, "rgb565", 100, 240)
    sketches = sorted(tmp_path.glob("examples/*/*.ino"))
    assert len(sketches) == 2
    for sketch in sketches:
        flags = ["-std=gnu++11", *STRICT, "-I.", "-Isrc", f"-I{examples}"]
        boards.call(["g++", *flags, *tmp_path.glob("*.o"), "-x", "c++", sketch, "-o", "sketch"], tmp_path)
        printed = subprocess.run([tmp_path / "sketch"], capture_output=True, check=True)
        assert printed.stderr == b""
        assert printed.stdout == b"P6 320 240 255\n" + expected.tobytes()
