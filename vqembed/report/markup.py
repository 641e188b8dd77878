"""Pieces of HTML that the contact sheet and the details share."""

from __future__ import annotations

import base64
from collections.abc import Sequence

_MEDIA_TYPES = {b"\x89P": "png", b"\xff\xd8": "jpeg", b"RI": "webp"}  # By a file's first bytes.


def table(head: str, rows: Sequence[str]) -> str:
    return f'<div class="table"><table><thead>{head}</thead><tbody>{"".join(rows)}</tbody></table></div>'


def figure(size: tuple[int, int], file: bytes, title: str, details: str) -> str:
    source = f"data:image/{_MEDIA_TYPES[file[:2]]};base64,{base64.b64encode(file).decode()}"
    return (
        f'<figure><button type="button" title="Enlarge"><img src="{source}" alt="{title}" '
        f'width="{size[0]}" height="{size[1]}"></button>'
        f"<figcaption><b>{title}</b> {details}</figcaption></figure>"
    )
