"""The forms that `exact` can give a picture, the memory that each may ask of a decoder, and the choice."""

from __future__ import annotations

from ...bitstream.codebook import Codebook
from ...bitstream.exact_format import (
    LEVELS,
    MOST_SPARE_BYTES,
    RECENT_BYTES,
    RESTART_MASK,
    SPARE_STEP,
    Settings,
    row_bytes,
)
from ...bitstream.header import Alpha, Color, Header
from ...bitstream.segments import join_counted, segment_rows
from ...display.reduction import pack_with_fringe
from ...pixels import Pixels, alpha_of, channel_count
from .draft import NO_PALETTE, SEARCHES, USUAL_WIDTH, Draft, Form, Memory, Search, Segment, Variant

# What a picture of the usual width may ask of a decoder's memory.
# With the rest of the C decoder, this comes to 3 KB for an indexed picture without own codes, and else 5.5.
_INDEXED_MEMORY = 1800
_DIRECT_MEMORY = 2600
_MEMORY_WITH_OWN_CODES = {False: 4300, True: 4000}  # By whether the form is direct.

_LEAST_PACKED_BITS = 2000


def draft_of(header: Header, form: Form, levels: int, codebook: Codebook, search: Search | None) -> Draft:
    def allowance(usual: int) -> int:
        """Return the most memory within `usual` that a header can name."""
        spare = min(usual - 2 * row_bytes(min(header.width, USUAL_WIDTH), form.is_direct), MOST_SPARE_BYTES)
        return 2 * row_bytes(header.width, form.is_direct) + spare // SPARE_STEP * SPARE_STEP

    for_rows = allowance(_DIRECT_MEMORY if form.is_direct else _INDEXED_MEMORY) - 4 * len(form.palette)
    memory = Memory(for_rows, allowance(_MEMORY_WITH_OWN_CODES[form.is_direct]))
    segments = [
        Segment(header.width, [Variant(form.values[rows])].copy)
        for rows in segment_rows(header.height, header.settings)
    ]
    return Draft(header, form, levels, codebook, search, segments, memory)


def encode_kept(pixels: Pixels, codebook: Codebook, effort: int, restart_rows: int) -> tuple[Header, bytes]:
    """Return the header and payload of pixels that are to come back as they are."""
    restart_rows = min(restart_rows, RESTART_MASK)
    draft = best_draft(pixels, codebook, effort, restart_rows)
    is_direct, parts = draft.form.is_direct, draft.write(preamble_apart=restart_rows > 0)
    spare = draft.preamble_bytes + draft.rows_bytes - 2 * row_bytes(pixels.shape[1], is_direct)
    header = header_of(pixels, codebook, Settings(restart_rows, is_direct, max(spare, 0)).pack())
    return header, join_counted(parts) if restart_rows else parts[0]


def header_of(pixels: Pixels, codebook: Codebook, settings: int) -> Header:
    color = Color.CHROMA_444 if channel_count(pixels) >= 3 else Color.GRAY
    return Header("exact", pixels.shape[1], pixels.shape[0], codebook.id, settings, color, alpha_of(pixels))


def best_draft(pixels: Pixels, codebook: Codebook, effort: int, restart_rows: int = 0) -> Draft:
    height, width = pixels.shape[:2]
    header = header_of(pixels, codebook, restart_rows)
    color = header.color
    direct = Form(pack_with_fringe(pixels), NO_PALETTE)
    usual = Form.of(direct.values)
    levels = usual.levels(color)

    def draft(form: Form, search: Search | None) -> Draft:
        return draft_of(header, form, levels, codebook, search)

    drafts = [draft(usual, SEARCHES[effort])]
    forms = [usual]
    # Packing wins only on busy pictures that are large enough for codes of their own.
    if 0 < len(usual.palette) <= 16 and drafts[0].bits > max(width * height // 8, _LEAST_PACKED_BITS):
        forms.append(usual.packed())
        drafts.append(draft(forms[-1], SEARCHES[effort]))
    # On noise, the search can be misled by its first prices.
    plain_bits = LEVELS[levels].green.bits + 2 * LEVELS[levels].outer.bits * (color is not Color.GRAY)
    plain_bits += 8 * (header.alpha is Alpha.CODED)
    least_bits = min(each.bits for each in drafts)
    if not usual.is_direct and least_bits > forms[-1].index_bits * width * height:
        drafts.append(draft(forms[-1], None))
    if least_bits > plain_bits * width * height:
        drafts.append(draft(direct, None))
    return min(drafts, key=lambda each: each.bits)


def most_memory(width: int) -> int:
    """Return what the file of any picture that is no wider can ask of a decoder."""
    rows = 2 * row_bytes(min(width, USUAL_WIDTH), is_direct=True)
    spare = min(_MEMORY_WITH_OWN_CODES[False] - RECENT_BYTES - rows, MOST_SPARE_BYTES)
    return RECENT_BYTES + 2 * row_bytes(width, is_direct=True) + SPARE_STEP * -(-spare // SPARE_STEP)
