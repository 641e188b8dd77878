"""Fuzz the parsers of fonts.

    python tests/fuzz_fonts.py c build/fuzz-font-c -max_total_time=600
    python tests/fuzz_fonts.py agreement build/fuzz-font-agreement -max_total_time=600
    python tests/fuzz_fonts.py outlines build/fuzz-font-outlines -max_total_time=600

`c` runs the C decoder under libFuzzer, ASan and UBSan. The others need Atheris: `agreement` wants all three
decoders to refuse the same files, and `outlines` feeds TTF files to `encode_font`.
The folder keeps the corpus between runs, and any input that fails. Later flags go to libFuzzer.
"""

import contextlib
import ctypes
import subprocess
import sys
import warnings
from pathlib import Path

MOST_FOR_THE_MODEL = 20_000  # Pixels, or cells of kerning.


def fuzz_c(folder, flags):
    from support import font_cases, harness
    from vqembed.firmware import boards, sources

    program = [harness.HERE / "font_fuzz.c", *font_cases.write_decoder(folder, [])]
    options = [
        "-O1",
        "-g",
        "-fsanitize=fuzzer",
        *harness.SANITIZE,
        "-I.",
        f"-I{sources.FIRMWARE_REF / 'src'}",
    ]
    boards.call(["clang", *options, *program, "-o", "fuzz"], folder)
    seed_with_vectors(folder)
    sys.exit(subprocess.call([folder / "fuzz", *flags]))


def seed_with_vectors(folder):
    from vqembed import conformance

    for vector in conformance.font_vectors():
        (folder / "corpus" / vector.file).write_bytes(vector.data[:-4])


def agreement(folder):
    import vqembed
    from support import font_cases
    from vqembed.bitstream import font_format
    from vqembed.firmware import boards

    boards.call(
        ["cc", "-O2", "-shared", "-fPIC", *font_cases.write_decoder(folder, []), "-o", "font.so"], folder
    )
    library, font = ctypes.CDLL(str(folder / "font.so")), (ctypes.c_uint64 * 32)()
    seed_with_vectors(folder)

    def target(body):
        data = font_cases.with_crc(body)
        facts = font_cases.or_none(vqembed.font_info, data)
        status = library.vqe_font_open(font, data, ctypes.c_size_t(len(data)), library.pictures_font_tables)
        assert (status == 0) == (facts is not None)
        header = font_cases.or_none(font_format.read_header, data)
        cells = header.kerning_rows * header.kerning_columns + header.kerning_count if header else 0
        if max(cells, facts.pixels if facts else 0) <= MOST_FOR_THE_MODEL:
            font_cases.agreed_font(data)

    return target


def outlines(folder):
    import vqembed
    from support import font_cases

    seeds = font_cases.boxes_font(font_cases.FEATURES), font_cases.boxes_font(None, {("C", "A"): 50})
    for place, data in enumerate(seeds):
        (folder / f"corpus/{place}.ttf").write_bytes(data)
    warnings.simplefilter("ignore")

    def target(data):
        with contextlib.suppress(vqembed.VqeError):
            vqembed.encode_font(
                data, size=9, bits=4 if len(data) % 2 else 1, characters="ABCé", tables="builtin"
            )

    return target


def main(kind, name, *more):
    folder = Path(name).resolve()
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    flags = [str(folder / "corpus"), f"-artifact_prefix={folder}/", "-timeout=300", "-max_len=8192", *more]
    if kind == "c":
        fuzz_c(folder, flags)
    import atheris

    with atheris.instrument_imports(include=["vqembed"], exclude=["vqembed.reference"]):
        target = {"agreement": agreement, "outlines": outlines}[kind](folder)
    atheris.Setup([sys.argv[0], *flags], target)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
