"""An image codec for microcontrollers, based on vector quantization."""

from . import _startup  # noqa: F401 (it must come first)

# isort: split
from . import firmware, metrics, pillow_plugin, reference
from .animation.encoding import encode_animation
from .animation.playing import Animation, decode_animation
from .budget import share_budget
from .codebook import Codebook
from .codec import Info, decode, encode, info
from .errors import VqeError
from .images import read_image
from .panel import from_panel, to_panel
from .sets.exporting import export_manifest
from .training import train

__version__ = "0.2.0"

__all__ = [
    "Animation",
    "Codebook",
    "Info",
    "VqeError",
    "decode",
    "decode_animation",
    "encode",
    "encode_animation",
    "export_manifest",
    "firmware",
    "from_panel",
    "info",
    "metrics",
    "read_image",
    "reference",
    "share_budget",
    "to_panel",
    "train",
]

pillow_plugin.register()
