"""Fuzz the C decoder with libFuzzer, AddressSanitizer and UBSan.

    python tests/fuzz_c.py build/fuzz -max_total_time=600

The folder keeps the corpus between runs, and any input that fails. Flags with one dash go to libFuzzer.
"""

import argparse
import random
import subprocess
import sys
from pathlib import Path

from support import harness
from vqembed import conformance
from vqembed.firmware import boards

OPTION_BYTES = 8


def build(folder, optimize):
    """Build the fuzzer and seed its corpus. Return the command that runs it."""
    folder = folder.resolve()
    sources = harness.export_everything(folder / "export", optimize)
    flags = ["-std=c99", "-O1", "-g", "-fsanitize=fuzzer", *harness.SANITIZE, "-Iexport"]
    boards.call(
        ["clang", *flags, harness.HERE / "fuzz.c", harness.HERE / "job.c", *sources, "-o", "fuzz"], folder
    )

    (folder / "corpus").mkdir(exist_ok=True)
    chance = random.Random(0)
    for variant in harness.variants():
        for width, height in ((5, 3), (21, 18), (70, 35)):
            file, _ = harness.encoded(variant, width, height)
            (folder / f"corpus/{variant}-{width}").write_bytes(chance.randbytes(OPTION_BYTES) + file)
    for vector in conformance.vectors():
        if vector.file.startswith(("exact", "animation")):
            (folder / "corpus" / vector.file).write_bytes(chance.randbytes(OPTION_BYTES) + vector.data)
    return [folder / "fuzz", folder / "corpus", f"-artifact_prefix={folder}/", "-max_len=4096", "-timeout=20"]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--optimize", choices=["speed", "size"], default="speed")
    arguments, fuzzer_flags = parser.parse_known_args()
    sys.exit(subprocess.call([*build(arguments.folder, arguments.optimize), *fuzzer_flags]))


if __name__ == "__main__":
    main()
