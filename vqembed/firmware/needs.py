"""What the C decoder must hold for a file, for any picture on a screen, and for a whole export."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from .. import codec
from ..animation import exact_patches
from ..animation.player import open_animation
from ..bitstream import builtin, container, msvq_format
from ..bitstream.animation_format import MEMORY_STEP, Coding
from ..bitstream.codebook import Codebook
from ..bitstream.exact_format import RECENT_BYTES, Settings
from ..bitstream.header import ANIMATION, Alpha, Color, Header
from ..errors import VqeError
from ..options import resolve
from ..schemes import auto, find_scheme
from ..schemes.exact import forms
from .options import ExportOptions
from .schemes.decoder import Feature, Needs

_NOTHING = Feature(0)


def open_picture(data: codec.Data, given: Codebook | None) -> tuple[Header, Codebook | None]:
    """Check a file, and return its header and its tables: the given ones, or else built-in ones."""
    header, _ = container.unpack(data)
    if header.is_animation:
        open_animation(data, given)
        return header, given  # It finds its own among these and the built-in ones.
    if given is not None and given.id != header.tables_id:
        try:
            return header, codec.prepare_decoding(data, None)[2]
        except VqeError:
            pass  # The error below names both codebooks.
    return header, codec.prepare_decoding(data, given)[2]


def needs_of_file(data: codec.Data, given: Codebook | None) -> list[Needs]:
    """Return the file's own, and after an animation's those of its patches."""
    header, codebook = open_picture(data, given)
    common = Feature.ALPHA if header.alpha is Alpha.CODED else _NOTHING
    common |= Feature.RESTARTS if header.restart_rows else _NOTHING
    own = Needs(header.scheme, codebook, common, header.width, header.height)
    if header.is_animation:
        _, contents, codebooks = open_animation(data, given)
        own = replace(own, codebook=None, features=common | Feature.ANIMATION)
        patches = [_of_patches(each, codebooks) for each in sorted(contents.codings - {Coding.SAME_PREAMBLE})]
        return [replace(own, memory=MEMORY_STEP * header.settings), *patches]
    if header.scheme == "exact":
        settings = Settings.from_header(header)
        memory = settings.memory(header.width) + RECENT_BYTES * settings.is_direct
        return [replace(own, features=common | _exact_kind(settings.is_direct), memory=memory)]
    own = replace(own, features=common | _planes(header.color))
    if header.scheme == "msvq":
        return [replace(own, memory=msvq_format.work_bytes(header))]
    return [replace(own, options=tuple(find_scheme(header.scheme).read_settings(header).items()))]


def needs_of_screen(
    scheme: str, size: tuple[int, int], given: Codebook | None, options: Mapping[str, Any]
) -> Needs:
    """Return what the encoder's pictures of up to this size can need. `scheme` may be ANIMATION."""
    width, height = size
    if scheme == ANIMATION:
        memory = MEMORY_STEP * -(-exact_patches.most_memory(width) // MEMORY_STEP)
        return Needs(scheme, None, _every_feature(scheme), width, height, memory)
    found = find_scheme(scheme)
    if found.codebook_kind is None and given is not None:
        raise VqeError(f"scheme {scheme} takes no codebook: it trains one on each picture")
    codebook = builtin.for_encoding(found.codebook_kind, given) if found.codebook_kind else None
    needs = Needs(scheme, codebook, _every_feature(scheme), width, height)
    if scheme == "exact":
        return replace(needs, memory=forms.most_memory(width))
    if scheme == "msvq":
        return replace(needs, memory=msvq_format.most_work_bytes(width))
    own = {option.name: options.get(option.name) for option in found.options}
    return replace(needs, options=tuple(resolve(found.options, own, scheme).items()))


def with_options(needs: Iterable[Needs], options: ExportOptions) -> list[Needs]:
    """Return one picture's needs, with what the options add to them."""
    found = list(needs)
    if options.keep_all or _is_for_any_file(options):
        if any(each.scheme == ANIMATION for each in found):  # Another one may need the other scheme.
            schemes = {each.scheme for each in found}
            found += [each for each in _of_any_file(options.codebook) if each.scheme not in schemes]
        found = [replace(each, features=_every_feature(each.scheme)) for each in found]
    return [_built_for(each, options) for each in found]


def needs_of_lvgl_files(present: Iterable[Needs], options: ExportOptions) -> list[Needs]:
    """Return what a file that LVGL is given at run time may need, and no picture of the export does."""
    wanted = [*_of_any_file(None), Needs(ANIMATION, None, _every_feature(ANIMATION))]
    brought = {(each.scheme, each.codebook_id) for each in present}
    missing = [each for each in wanted if (each.scheme, each.codebook_id) not in brought]
    return [_built_for(each, options) for each in missing] if _is_for_any_file(options) else []


def _is_for_any_file(options: ExportOptions) -> bool:
    return options.lvgl and not options.lean


def _built_for(needs: Needs, options: ExportOptions) -> Needs:
    features = Feature.SMALL if options.optimize == "size" else _NOTHING
    features |= Feature.EFFECTS if options.keep_all or not options.lean else _NOTHING
    return replace(needs, features=needs.features | features)


def _of_any_file(given: Codebook | None) -> list[Needs]:
    return [
        Needs(scheme.name, auto.tables_for(scheme.name, given), _every_feature(scheme.name))
        for scheme in auto.CANDIDATES
    ]


def _of_patches(coding: Coding, codebooks: Mapping[str, Codebook]) -> Needs:
    if coding.is_exact:
        return Needs("exact", codebooks["exact"], _exact_kind(coding is Coding.DIRECT_PREAMBLE))
    return Needs("msvq", codebooks["msvq"], _planes(coding.color))


def _every_feature(scheme: str) -> Feature:
    kinds = {ANIMATION: Feature.ANIMATION, "exact": Feature.INDEXED | Feature.RGB}
    return kinds.get(scheme, Feature.PLANAR | Feature.COLOR) | Feature.ALPHA | Feature.RESTARTS


def _exact_kind(is_direct: bool) -> Feature:
    return Feature.RGB if is_direct else Feature.INDEXED


def _planes(color: Color) -> Feature:
    return Feature.PLANAR if color is Color.GRAY else Feature.PLANAR | Feature.COLOR
