"""What a program does with its pictures, as far as its text shows. Nothing is compiled."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

_NAME = re.compile(r"[A-Za-z_]\w*")
_OWN_ARRAY = re.compile(r"\b([A-Za-z_]\w*)\s*\[[^][]{0,200}\]\s*=\s*\{")
_INCLUDE = re.compile(r'#\s*include\s*["<]([^">\n]+)')
_DATA = re.compile(r"\b([A-Za-z_]\w*)\s*\.\s*(?:data|dsc)\b")
# These read a picture's bytes themselves, and not through an image decoder.
_RAW_CALL = re.compile(
    r"\b(lv_(?:gif_set_src|\w*mask\w*|image_set_bitmap_map_src|canvas_(?:transform|copy_buf)|img_buf_\w+))\s*\(([^;]{0,400})"
)
_SET_SOURCE = re.compile(r"\blv_im(?:g|age)_set_src\s*\(([^,;]{1,200}),\s*&\s*(\w+)")
_TRANSFORM = re.compile(
    r"\blv_im(?:g|age)_set_(?:angle|rotation|zoom|scale\w*)\s*\(([^,;]{1,200}),([^;]{0,200})\)"
)
_NEEDLE = re.compile(r"\blv_meter_add_needle_img\s*\([^;&]{0,200}&\s*(\w+)")
_ONLY_IN_7 = re.compile(r"\blv_(?:obj_set_style_local_\w+|task_create|cont_create|page_create)\s*\(")
_NO_TRANSFORM = ("0", "256", "LV_IMG_ZOOM_NONE", "LV_SCALE_NONE")


@dataclass
class Usage:
    """Each fact comes with a file that shows it."""

    names: dict[str, Path] = field(default_factory=dict)
    included: dict[str, Path] = field(default_factory=dict)  # By the last part of the path.
    read_directly: dict[str, str] = field(default_factory=dict)  # With the reason in words.
    turned: dict[str, Path] = field(default_factory=dict)
    written_for_7: Path | None = None


def scan(program: Mapping[Path, str]) -> Usage:
    usage = Usage()
    for path, code in program.items():
        if usage.written_for_7 is None and _ONLY_IN_7.search(code):
            usage.written_for_7 = path
        usage.names |= dict.fromkeys(set(_NAME.findall(code)).difference(_OWN_ARRAY.findall(code)), path)
        usage.included |= {
            PurePosixPath(name.replace("\\", "/")).name: path for name in _INCLUDE.findall(code)
        }
        usage.read_directly |= dict.fromkeys(_DATA.findall(code), f"{path} reads its data")
        for function, arguments in _RAW_CALL.findall(code):
            usage.read_directly |= dict.fromkeys(_NAME.findall(arguments), f"{path} passes it to {function}")
        widgets = {
            widget.strip() for widget, value in _TRANSFORM.findall(code) if value.strip() not in _NO_TRANSFORM
        }
        turned = [symbol for widget, symbol in _SET_SOURCE.findall(code) if widget.strip() in widgets]
        usage.turned |= dict.fromkeys([*turned, *_NEEDLE.findall(code)], path)
    return usage
