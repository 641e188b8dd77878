"""The files of a set: each picture encoded, with the choices that concern all of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..bitstream import container
from ..display.reduction import may_be_artwork
from ..errors import VqeError
from ..firmware.flash import flash_bytes
from ..firmware.needs import open_picture
from ..firmware.options import ExportOptions
from ..readers.fitting import Fitting
from ..schemes import auto, palette
from ..schemes.request import Request, StillRequest, ignored_options
from . import budget
from .advice import (
    file_of_auto,
    needs_dither,
    note_each_once,
    note_missing_dither,
    suggest_auto,
    suggest_dither,
)
from .fidelity import psnr_of
from .picture_set import Entry, PictureSet
from .runner import Runner

_QUICK_EFFORT = 4
_QUICK_SAMPLES = 1 << 17


@dataclass(frozen=True)
class EncodedEntry:
    entry: Entry
    data: bytes
    request: Request | None = None  # None if the picture came as a .vqe file.
    psnr: float | None = None  # Infinite if the picture is exact.

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def size(self) -> tuple[int, int]:
        header, _ = container.unpack(self.data, check_crc=False)
        return header.width, header.height

    @property
    def scheme(self) -> str:
        """The header's, or palette for a file in exact's format that a choice has made lossy."""
        choice = self.request and self.request.choice
        stored = container.unpack(self.data, check_crc=False)[0].scheme
        return palette.NAME if choice and stored == "exact" and self.data != choice.exact_file else stored


def encode_set(pictures: PictureSet, runner: Runner) -> list[EncodedEntry]:
    """Return the .vqe file of each entry."""

    def is_shared(entry: Entry) -> bool:
        return pictures.budget is not None and entry.encoding.leaves_size_open

    def read(entry: Entry) -> EncodedEntry:
        item, encoding = entry.input, replace(entry.encoding, is_for_lvgl=pictures.options.lvgl)
        if item.is_vqe():
            data = item.read_bytes()
            open_picture(data, pictures.options.codebook)
            if entry.fitting != Fitting() or encoding.options.keys() - {"pixel_format"}:
                runner.notice(f"{item.name}: already encoded, so fitting and encoding flags do not apply")
            return EncodedEntry(entry, data)
        request = encoding.request(item, entry.fitting, runner)
        return EncodedEntry(entry, b"" if is_shared(entry) else request.encode(), request)

    files = runner.each("Encoding", read, pictures.entries)
    requests = {
        place: file.request
        for place, file in enumerate(files)
        if file.request and (pictures.budget is None or is_shared(file.entry))
    }
    fixed = [file.data for place, file in enumerate(files) if place not in requests]
    if pictures.budget is None:
        first = [files[place].data for place in requests]
        final = budget.count_the_decoders(list(requests.values()), first, fixed, pictures.options)
    else:
        final = _share(list(requests.values()), pictures.budget, sum(map(len, fixed)), runner)
    for place, data in zip(requests, final, strict=True):
        files[place] = replace(files[place], data=data)
    return _judged(files, pictures, runner)


def flash_with_smallest(files: Sequence[EncodedEntry], options: ExportOptions, runner: Runner) -> int | None:
    """Return about what the files and their decoder would take in `smallest`, if that is a fair swap."""

    def request_of(file: EncodedEntry) -> Request | None:
        request, encoding = file.request, file.entry.encoding
        is_plain = encoding.scheme in (auto.NAME, "exact") and encoding.options.keys() <= {"pixel_format"}
        if not is_plain or not isinstance(request, StillRequest):
            return None
        settings = {name: request.options[name] for name in ("pixel_format", "restart_rows")}
        # A palette would take long on a photo, and seldom win.
        is_photo = request.pixels.size > _QUICK_SAMPLES and not may_be_artwork(request.pixels)
        scheme = auto.NAME if is_photo else auto.SMALLEST
        quick = StillRequest(request.pixels, scheme=scheme, effort=_QUICK_EFFORT, **settings)
        quick.encode()
        return quick

    found = dict(enumerate(runner.each("Trying smallest", request_of, files))) if files else {}
    if not (requests := [each for each in found.values() if each]):
        return None
    fixed = [files[place].data for place in found if not found[place]]
    chosen = budget.count_the_decoders(requests, [each.encode() for each in requests], fixed, options)
    return flash_bytes([*chosen, *fixed], options)


def _share(requests: list[Request], most_bytes: int, reserved: int, runner: Runner) -> list[bytes]:
    if not requests and reserved > most_bytes:
        raise VqeError(
            f"a budget of {most_bytes:,} bytes is too small: the pictures take {reserved:,}, "
            "and none of them leaves its quality open"
        )
    return runner.once(
        "Sharing the budget", lambda show: budget.share(requests, most_bytes, reserved, runner.jobs, show)
    )


def _judged(files: list[EncodedEntry], pictures: PictureSet, runner: Runner) -> list[EncodedEntry]:
    """Add each file's PSNR, and say what other options would do better."""
    may_suggest = runner.gives_advice and pictures.budget is None

    def judge(file: EncodedEntry) -> tuple[EncodedEntry, bytes]:
        request, encoding = file.request, file.entry.encoding
        if request is None:
            return file, file.data
        with_auto = file_of_auto(request, file.data) if may_suggest and encoding.is_by_default else file.data
        return replace(file, psnr=psnr_of(request, file.data, encoding.codebook)), with_auto

    judged = runner.each("Checking", judge, files)
    actual = flash_bytes([file.data for file in files], pictures.options)
    possible = flash_bytes([with_auto for _, with_auto in judged], pictures.options)
    suggest_auto(actual, possible, "the pictures and their decoder would take about", runner)
    if runner.gives_advice:
        suggest_dither([file.name for file in files if file.request and needs_dither(file.request)], runner)
    note_each_once({file.name: ignored_options(file.request) for file in files if file.request}, runner)
    dithered = [file for file in files if file.request and file.entry.encoding.options.get("dither")]
    note_missing_dither([file.data for file in dithered], runner)
    return [file for file, _ in judged]
