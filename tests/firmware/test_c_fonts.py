"""The C decoder of fonts against Python's, on valid, random and damaged files."""

import io
import struct
import subprocess

import numpy as np
import pytest

import vqembed
from support import font_cases
from support.harness import HERE, ROOT, SANITIZE, STRICT, find_busy_target, find_target
from vqembed import conformance
from vqembed._core.font import decode_rows
from vqembed.bitstream import font_format as vqf
from vqembed.firmware import boards, fonts, verify_font
from vqembed.fonts import pack_fonts
from vqembed.fonts.specimen import coverage_of, specimen

pytestmark = pytest.mark.toolchain

GAP, UNTOUCHED, ERROR_BUFFER = 3, 0xA5, -10


def numbers(*values):
    return struct.pack(f"<{len(values)}i", *values)


def expected_output(data, font, characters):
    if font is None:
        return numbers(0)
    file, output = vqf.unpack(data), numbers(1)
    for character in characters:
        output += numbers(character in font.glyphs)
        if (glyph := font.glyphs.get(character)) is None:
            continue
        output += numbers(*(font.kerning.between(character, each) for each in characters))
        output += numbers(glyph.advance, glyph.left, glyph.bottom)
        statuses, gap = numbers(ERROR_BUFFER * bool(glyph.bitmap.size), 0), bytes([UNTOUCHED] * GAP)
        rows = np.pad(coverage_of(glyph, font.bits), ((0, 0), (0, GAP)), constant_values=UNTOUCHED)
        index, (height, width) = list(font.glyphs).index(character), glyph.bitmap.shape
        stream = file.streams[file.starts[index] :][: file.lengths[index]]
        packed = decode_rows(file.tables, stream, -(-width * vqf.stored_bits(font.bits) // 8), height)
        output += statuses + gap + rows.tobytes() + statuses + gap + packed.tobytes() + gap
    return output


def write_cases(folder, damaged_count):
    """Return a folder with the decoder and the cases, its C files, and each case's output."""
    vectors = conformance.font_vectors()
    valid = [vector.data for vector in vectors if vector.sha256]
    valid += pack_fonts([font_cases.label(2, "AVWTo.,"), font_cases.label(2, "0123456789")])
    files = [*valid, *(vector.data for vector in vectors if not vector.sha256), b"", b"VQF\1"]
    small = [data for data in valid if vqembed.font_info(data).pixels < 3000]
    files += [font_cases.damaged(small[seed % len(small)], seed) for seed in range(damaged_count)]

    lines, entries, outputs = ['#include "pictures_fonts.h"', "#define CASE_BUFFER_SIZE (1 << 18)"], [], []
    for place, data in enumerate(files):
        font = font_cases.agreed_font(data)
        present = list(font.glyphs) if font else []
        characters = sorted(
            {*present[:: 1 + len(present) // 26], *(each + 1 for each in present[::7]), 1, 1 << 31}
        )
        lines.append(f"static const uint8_t file_{place}[] = {{{', '.join(map(str, data or b'0'))}}};")
        lines.append(
            f"static const uint32_t text_{place}[] = {{{', '.join(f'{each}u' for each in characters)}}};"
        )
        for exported in ["NULL", f"&font_{place}"][: 1 + (place < len(valid))]:
            entries.append(f"{{file_{place}, {len(data)}, {exported}, text_{place}, {len(characters)}}}")
            outputs.append(expected_output(data, font, characters))
    refused = outputs.count(numbers(0))
    assert damaged_count * 0.4 < refused < len(outputs) - damaged_count * 0.2

    (folder / "font_cases.h").write_text(
        "\n".join([*lines, f"static const font_case cases[] = {{{', '.join(entries)}}};\n"])
    )
    exported = [fonts.ExportedFont(f"font_{place}", data) for place, data in enumerate(valid)]
    return folder, font_cases.write_decoder(folder, exported), outputs


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    return write_cases(tmp_path_factory.mktemp("fonts"), 0)


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("host", ["-O1"]),
        ("powerpc", ["-O2"]),
        ("cortex-m0", ["-Os"]),
        ("xtensa", ["-Og"]),
    ],
)
def test_c_refuses_and_decodes_what_python_does(name, flags, cases, tmp_path, require_tools):
    folder, decoder, outputs = write_cases(tmp_path, 200) if name == "host" else cases
    # The kernels must leave r9 alone, and bear interrupts.
    busy = "-ffixed-r9", "-DBOARD_KEEPS_R9"
    target = (
        find_busy_target(name, require_tools, *busy)
        if name == "cortex-m0"
        else find_target(name, require_tools)
    )
    sanitizers = SANITIZE if name == "host" else []
    flags = [*flags, *sanitizers, *STRICT, "-std=c99", f"-I{folder}"]
    objects = boards.compile_sources(target, [HERE / "font_driver.c", *decoder], tmp_path, flags)
    output = boards.run(target, boards.link(target, objects, tmp_path, sanitizers)).output
    for place, expected in enumerate(outputs):
        assert output[: len(expected)] == expected, place
        output = output[len(expected) :]
    assert not output


@pytest.mark.parametrize("compiler", ["g++ -x c++ -std=c++11", "clang -std=c99 -Wconversion -Wshadow"])
def test_the_decoder_compiles_without_warnings(compiler, cases, tmp_path, require_tools):
    require_tools(compiler.split()[0])
    boards.call([*compiler.split(), *STRICT, "-O2", "-c", *cases[1]], tmp_path)


def test_verify_counts_what_a_font_costs_on_the_cortex_m0(require_tools):
    find_target("cortex-m0", require_tools)
    found = verify_font(font_cases.LABEL.read_bytes(), "cortex-m0", optimize="size")
    assert (found.identical, found.glyphs, found.output_bytes) == (True, 96, 176)
    assert 15 < found.instructions_per_pixel < 27
    assert found.code_bytes < 1500 and found.open_code_bytes < 1300 and found.stack_bytes < 250


def test_verify_notices_a_wrong_glyph(monkeypatch, require_tools):
    require_tools("cc")
    files = fonts.decoder_files(lvgl=False)
    files["vqe_font.c"] = files["vqe_font.c"].replace("238, 255}", "238, 254}")
    monkeypatch.setattr(fonts, "decoder_files", lambda lvgl: files)
    found = verify_font(font_cases.LABEL.read_bytes())
    assert not found.identical and 0 < found.different_glyphs < 96


def test_the_example_draws_the_text_that_python_draws(tmp_path, require_tools):
    require_tools("gcc")
    data, examples = font_cases.LABEL.read_bytes(), ROOT / "firmware_ref/examples"
    decoder = font_cases.write_decoder(tmp_path, [fonts.ExportedFont("lettering_label", data)], "lettering")
    program = [examples / "text.c", examples / "desktop_panel.c", *decoder]
    boards.call(["gcc", "-std=c99", *STRICT, *SANITIZE, "-I.", *program, "-o", "text"], tmp_path)
    shown = subprocess.run([tmp_path / "text"], capture_output=True, check=True).stdout

    def inked(gray):
        rows, columns = np.nonzero(gray)
        return gray[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]

    drawn = vqembed.read_image(io.BytesIO(shown))[..., 0]
    wanted = ~specimen(vqembed.decode_font(data), "Today 21°, light rain at 17:45")
    assert np.array_equal(inked(drawn >> 3), inked(wanted >> 3))
