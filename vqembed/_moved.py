"""Keeps the module paths of earlier releases importing, with the functions and classes that they gave."""

from __future__ import annotations

import pkgutil
import sys
from collections.abc import Sequence
from functools import partial
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# From the old path to the new one, both below `vqembed`. A package takes its modules with it. A function or
# class is listed under today's path of the module that it left, and has a colon before its new name.
MOVED = {
    "animation.browser": "readers.gif_apng",
    "animation.edges": "animation.quantizing",
    "animation.encoding": "animation.request",
    "animation.film": "animation.encoder",
    "animation.lossless": "animation.exact_patches",
    "animation.lossy": "animation.msvq_patches",
    "animation.playing": "animation.player",
    "animation_format": "bitstream.animation_format",
    "appearance": "readers.appearance",
    "auto": "schemes.auto",
    "budget": "sets.budget",
    "builtin": "bitstream.builtin",
    "cli.inputs": "cli.arguments",
    "codebook": "bitstream.codebook",
    "container": "bitstream.container",
    "exact_format": "bitstream.exact_format",
    "fitting": "readers.fitting",
    "header": "bitstream.header",
    "huffman": "bitstream.huffman",
    "images": "readers.images",
    "msvq_format": "bitstream.msvq_format",
    "panel": "display.panel",
    "pixel_formats": "display.pixel_formats",
    "reduction": "display.reduction",
    "schemes.exact_forms": "schemes.exact.forms",
    "schemes.grid": "schemes.papers.grid",
    "schemes.hybrid": "schemes.papers.hybrid",
    "schemes.mrvq": "schemes.papers.mrvq",
    "schemes.msvq_guards": "schemes.msvq.guards",
    "schemes.msvq_rate": "schemes.msvq.rate",
    "schemes.msvq_target": "schemes.msvq.target",
    "schemes.multilevel": "schemes.papers.multilevel",
    "schemes.vq": "schemes.papers.vq",
    "segments": "bitstream.segments",
    "sets.exporting": "sets.manifest_export",
    "signatures": "readers.signatures",
    "svg": "readers.svg",
    "tables": "bitstream.tables",
    "animation.encoder.Encoded": "animation.passes:Result",
    "animation.encoder.Film": "animation.encoder:AnimationEncoder",
    "bitstream.container.MAX_SIDE": "bitstream.header:MAX_SIDE",
    "bitstream.container.check_payload_holds": "bitstream.header:check_payload_holds",
    "cli.arguments.is_picture": "readers.images:is_picture",
    "cli.arguments.is_picture_or_vqe": "sets.inputs:is_picture_or_vqe",
    "cli.flags.note_gray_conversion": "sets.encoding:note_gray_conversion",
    "codec.Request": "schemes.request:StillRequest",
    "codec.is_gray_only": "schemes.request:is_gray_only",
    "codec.options_of": "schemes.request:options_of",
    "codec.prepare_encoding": "schemes.request:prepare_encoding",
    "codec.scheme_name": "schemes.request:scheme_name",
    "display.reduction.FewColors": "display.few_colors:FewColors",
    "display.reduction.with_fewer_colors": "display.few_colors:with_fewer_colors",
    "display.reduction.as_words": "display.reduction:pack_rgba",
    "display.reduction.from_words": "display.reduction:unpack_rgba",
    "firmware.exporting.check_names": "firmware.options:check_names",
    "reference.animation.Head": "reference.animation:Preamble",
    "report.measure.smallest_png": "report.peers:smallest_png",
    "report.tiles.decoder_bytes": "firmware.flash:decoder_bytes",
    "schemes.auto.StillCandidates": "schemes.still:StillCandidates",
    "schemes.auto.flash_bytes": "firmware.flash:flash_bytes",
    "schemes.exact.forms.core_tables": "schemes.exact.draft:core_tables",
    "schemes.exact.forms.fewest_levels": "schemes.exact.draft:fewest_levels",
    "schemes.msvq.rate.error_allowed": "display.distortion:error_allowed",
    "schemes.msvq.rate.psnr_rounded_down": "display.distortion:psnr_rounded_down",
    "sets.encoded_set.Encoded": "sets.encoded_set:EncodedEntry",
    "sets.fidelity.file_of_auto": "sets.advice:file_of_auto",
    "sets.fidelity.needs_dither": "sets.advice:needs_dither",
    "sets.fidelity.note_missing_dither": "sets.advice:note_missing_dither",
    "sets.fidelity.suggest_auto": "sets.advice:suggest_auto",
    "sets.fidelity.suggest_dither": "sets.advice:suggest_dither",
}

_NEW_PATHS = {f"vqembed.{old}": f"vqembed.{new}" for old, new in MOVED.items()}
_FORMER_HOMES = {old.rpartition(".")[0] for old in _NEW_PATHS}


def _moved_attribute(home: str, name: str) -> Any:
    if f"{home}.{name}" not in _NEW_PATHS:
        raise AttributeError(f"module {home!r} has no attribute {name!r}")
    return pkgutil.resolve_name(_NEW_PATHS[f"{home}.{name}"])


def _serve_moved_attributes(module: ModuleType) -> None:
    vars(module)["__getattr__"] = partial(_moved_attribute, module.__name__)


class _FormerHomeLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        _serve_moved_attributes(module)
        super().exec_module(module)


class _AliasLoader(Loader):
    """The old path gives the very same module, so that classes compare equal and patches take effect."""

    def __init__(self, new_path: str) -> None:
        self._new_path = new_path

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = pkgutil.resolve_name(f"{self._new_path}:")


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        for old, new in _NEW_PATHS.items():
            if ":" not in new and f"{name}.".startswith(f"{old}."):
                return ModuleSpec(name, _AliasLoader(new + name.removeprefix(old)))
        spec = PathFinder.find_spec(name, path) if name in _FORMER_HOMES else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _FormerHomeLoader(name, spec.loader.path)
        return spec


sys.meta_path.insert(0, _Finder())
_serve_moved_attributes(sys.modules["vqembed"])
