"""Fuzz the Cython decoders or the codebook reader with Atheris. See docs/internals/architecture.md.

    python tests/fuzz_python.py decoder build/fuzz-decoder -max_total_time=600
    python tests/fuzz_python.py codebook build/fuzz-codebook -max_total_time=600

The folder keeps the corpus between runs, and any input that fails. Later flags go to libFuzzer.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["vqembed"], exclude=["vqembed.reference"]):
    import vqembed
    from vqembed import conformance
    from vqembed.bitstream import container

from support import damage

SMALL_ENOUGH_FOR_THE_MODEL = 600  # Pixels.


def fuzz_decoder(data):
    # The stated length is put right, or nearly every input would end at that check.
    data = data[:16] + max(0, len(data) - container.HEADER_SIZE).to_bytes(4, "big") + data[20:]
    pixels = damage.pixels_or_none(vqembed.decode, data)
    if pixels is not None and pixels.size <= SMALL_ENOUGH_FOR_THE_MODEL:
        damage.agreed_pixels(data)


def main(kind, folder, *flags):
    corpus = Path(folder)
    corpus.mkdir(parents=True, exist_ok=True)
    suffix, target = {"decoder": (".vqe", fuzz_decoder), "codebook": (".vqb", damage.try_codebook)}[kind]
    for name, content in conformance.all_files().items():
        if name.endswith(suffix):
            (corpus / name).write_bytes(content[:-4] if kind == "codebook" else content)
    atheris.Setup([sys.argv[0], folder, f"-artifact_prefix={corpus}/", "-timeout=20", *flags], target)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
