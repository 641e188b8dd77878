"""LVGL's pictures and fonts, as its converters and UI tools write them. Nothing is compiled or run."""

from .assets import SOURCE_SUFFIXES, Assets, holds_assets, parse_assets, read_assets
from .fonts import LvglFont
from .pictures import Picture
from .source import DEPTH_OF_FORMAT, Config

__all__ = [
    "DEPTH_OF_FORMAT",
    "SOURCE_SUFFIXES",
    "Assets",
    "Config",
    "LvglFont",
    "Picture",
    "holds_assets",
    "parse_assets",
    "read_assets",
]
