"""An image codec for microcontrollers, based on vector quantization."""

from . import _startup  # noqa: F401 (it must come first)

# isort: split
from . import _moved  # noqa: F401 (it must see the other modules load)

# isort: split
from . import firmware, metrics, pillow_plugin, reference
from .animation.player import Animation, decode_animation
from .animation.request import encode_animation
from .bitstream.codebook import Codebook
from .codec import Info, decode, encode, info
from .display.panel import from_panel, to_panel
from .errors import VqeError
from .fonts import decode_font, encode_font, font_info
from .readers.font import Font, Glyph, Kerning
from .readers.images import read_image
from .sets.budget import share_budget
from .sets.manifest_export import export_manifest
from .sets.migration import migrate
from .training import train

__version__ = "0.3.0"

__all__ = [
    "Animation",
    "Codebook",
    "Font",
    "Glyph",
    "Info",
    "Kerning",
    "VqeError",
    "decode",
    "decode_animation",
    "decode_font",
    "encode",
    "encode_animation",
    "encode_font",
    "export_manifest",
    "firmware",
    "font_info",
    "from_panel",
    "info",
    "metrics",
    "migrate",
    "read_image",
    "reference",
    "share_budget",
    "to_panel",
    "train",
]

pillow_plugin.register()
