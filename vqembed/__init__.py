"""An image codec for microcontrollers, based on vector quantization."""

from . import pillow_plugin, reference
from .budget import share_budget
from .codebook import Codebook
from .codec import Info, decode, encode, info
from .errors import VqeError
from .images import read_image
from .training import train

__version__ = "0.1.0"

__all__ = [
    "Codebook",
    "Info",
    "VqeError",
    "decode",
    "encode",
    "info",
    "read_image",
    "reference",
    "share_budget",
    "train",
]

pillow_plugin.register()
