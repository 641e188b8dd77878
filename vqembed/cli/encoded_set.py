"""The files of an export: each input encoded, with the choices that concern the whole set."""

from __future__ import annotations

from dataclasses import dataclass

from .. import auto, budget, codec
from ..codec import Request
from ..firmware.exporting import open_picture
from ..fitting import Fitting
from .batch import collect, interruptibly
from .fidelity import file_of_auto, note_missing_dither, psnr_of, suggest_auto
from .flags import Encoding
from .inputs import Input
from .reporter import Reporter


@dataclass(frozen=True)
class Encoded:
    name: str
    data: bytes
    psnr: float | None = None  # Infinite if the picture is exact, and None if it came as a .vqe file.


def encode_set(
    inputs: list[Input],
    encoding: Encoding,
    fitting: Fitting,
    most_bytes: int | None,
    optimize: str,
    jobs: int,
    reporter: Reporter,
) -> list[Encoded]:
    """Return the .vqe file of each input. The command ends here if any has failed."""
    if most_bytes is not None:
        budget.check_sharing(encoding.scheme, encoding.options)

    def read(item: Input) -> tuple[Request | None, bytes]:
        if item.is_vqe():
            data = item.read_bytes()
            open_picture(data, encoding.codebook)
            if fitting != Fitting() or encoding.options.keys() - {"pixel_format"}:
                reporter.notice(f"{item.name}: already encoded, so fitting and encoding flags do not apply")
            return None, data
        request = encoding.request(item, item.read_picture(fitting, reporter), reporter)
        return request, request.encode() if most_bytes is None else b""

    results = collect(inputs, read, label="Encoding", jobs=jobs, reporter=reporter)
    reporter.stop_if_failed()
    requests = {item: request for item, (request, _) in results.items() if request}
    files = {item: data for item, (_, data) in results.items()}
    given = [data for request, data in results.values() if not request]
    if most_bytes is None:
        first = [files[item] for item in requests]
        final = budget.count_the_decoders(list(requests.values()), first, given, optimize)
    else:
        with reporter.progress("Sharing the budget") as show:
            final = interruptibly(
                lambda: budget.share(list(requests.values()), most_bytes, sum(map(len, given)), jobs, show)
            )
    files.update(zip(requests, final, strict=True))

    may_suggest = encoding.is_by_default and most_bytes is None and not reporter.quiet

    def judge(item: Input) -> tuple[Encoded, bytes]:
        request, data = requests.get(item), files[item]
        psnr = psnr_of(request, data, encoding.codebook) if request else None
        with_auto = file_of_auto(request, data) if request and may_suggest else data
        return Encoded(item.relative.with_suffix("").as_posix(), data, psnr), with_auto

    judged = collect(inputs, judge, label="Checking", jobs=jobs, reporter=reporter).values()
    reporter.stop_if_failed()
    actual = auto.flash_bytes(list(files.values()), optimize)
    possible = auto.flash_bytes([with_auto for _, with_auto in judged], optimize)
    suggest_auto(actual, possible, "the pictures and their decoder would take about", reporter)
    note_missing_dither(encoding, [codec.info(data).scheme for data in final], reporter)
    return [file for file, _ in judged]
