"""`vqembed info`."""

from __future__ import annotations

import dataclasses

import click

from .. import codec
from ..bitstream import animation_format, builtin, codebook, container, font_format
from ..bitstream.codebook import Codebook
from ..bitstream.header import ANIMATION
from ..codec import Info
from ..schemes import find_scheme
from ..sets.inputs import Input, is_vqe_or_vqf
from .arguments import expand
from .batch import run_batch
from .flags import reporting_flags
from .fonts import describe_font
from .reporter import Reporter, printable

# Labelled lines for a person, and the same facts for a script.
Description = tuple[dict[str, str], dict[str, object]]


@click.command(
    epilog="""\b
Examples:
  vqembed info photo.vqe
  vqembed info encoded/ --json"""
)
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@reporting_flags
def info(files: tuple[str, ...], reporter: Reporter) -> None:
    """Check .vqe files, .vqf fonts or codebooks, and describe them.

    FILE is a file, a folder, a pattern, or '-' for standard input.
    """

    def work(item: Input) -> Description:
        data = item.read_bytes()
        if font_format.has_magic(data):
            return describe_font(data)
        if data.startswith(codebook.MAGIC):
            return describe_codebook(Codebook.from_bytes(data))
        return _describe_animation(data) if codec.is_animation(data) else _describe_picture(codec.info(data))

    def finish(item: Input, description: Description) -> None:
        lines, record = description
        table = [f"  {label:<10}{text}" for label, text in lines.items()]
        reporter.result("\n".join([printable(item.name), *table]), {"input": item.name, **record})

    run_batch(
        expand(files, is_vqe_or_vqf, reporter), work, finish, label="Checking", jobs=1, reporter=reporter
    )
    reporter.stop_if_failed()


def summary_of(facts: Info) -> str:
    return f"{_shape_of(facts)}, {kind_of(facts.scheme, facts.frames)}, {_size_of(facts)}"


def kind_of(scheme: str, frames: int) -> str:
    return f"animation of {frames} frame{'s' * (frames > 1)}" if scheme == ANIMATION else scheme


def record_of(facts: Info) -> dict[str, object]:
    return dataclasses.asdict(facts)


def describe_codebook(book: Codebook) -> Description:
    file_bytes = len(book.to_bytes())
    shapes = {name: list(array.shape) for name, array in book.arrays.items()}
    lines = {
        "codebook": f"{book.id:08x}, for {book.kind}",
        "arrays": ", ".join(f"{name} {'x'.join(map(str, shape))}" for name, shape in shapes.items()),
        "size": f"{file_bytes:,} bytes",
    }
    return lines, {"kind": book.kind, "codebook_id": book.id, "arrays": shapes, "file_bytes": file_bytes}


def _describe_picture(facts: Info) -> Description:
    settings = [f"{name} {value}" for name, value in facts.settings.items()]
    lines = {
        "picture": _shape_of(facts),
        "scheme": ", ".join([facts.scheme, *settings]),
        "codebook": _codebook_of(facts.scheme, facts.codebook_id),
        "size": _size_of(facts),
    }
    return lines, record_of(facts)


def _describe_animation(data: bytes) -> Description:
    facts, contents = codec.info(data), animation_format.unpack(*container.unpack(data))
    plays = {0: "for ever", 1: "once"}.get(contents.loops, f"{contents.loops} times")
    lines = {
        "picture": _shape_of(facts),
        "frames": f"{facts.frames} in {sum(contents.durations):,} ms, played {plays}",
        "scheme": f"{facts.scheme}, in {' and '.join(contents.codebook_ids)}",
        "codebook": "; ".join(_codebook_of(*each) for each in contents.codebook_ids.items()),
        "size": _size_of(facts),
    }
    return lines, record_of(facts)


def _shape_of(facts: Info) -> str:
    color = "gray" if facts.color == "gray" else f"colour {facts.color}"
    return f"{facts.width}x{facts.height} {color}{' with alpha' if facts.has_alpha else ''}"


def _size_of(facts: Info) -> str:
    return f"{facts.file_bytes:,} bytes ({facts.bits_per_pixel:.2f} bits a pixel)"


def _codebook_of(scheme: str, codebook_id: int | None) -> str:
    kind = find_scheme(scheme).codebook_kind
    if kind is None or codebook_id is None:
        return "in the file"
    origin = "built in" if builtin.find(kind, codebook_id) else "not built in: pass it with --codebook"
    return f"{codebook_id:08x}, {origin}"
