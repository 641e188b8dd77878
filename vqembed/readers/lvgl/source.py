"""A C file as it is compiled with one configuration of LVGL."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...errors import VqeError
from .c_definitions import Definition, definitions
from .c_expressions import DefinedElsewhere
from .c_preprocessor import Predefined, Preprocessor

MAX_PIXELS = 1 << 26  # Of all the pictures and glyphs in a file.
USUAL_DEPTH = 16
DEPTHS = (8, 16, 24, 32)
# The LV_COLOR_DEPTH that suits a pixel format. For the other formats it is the usual one.
DEPTH_OF_FORMAT = {"rgb332": 8, "gray8": 8, "rgb666": 24, "rgb888": 24, "bgr888": 24, "argb8888": 32}

_VERSION_MACROS = ("LVGL_VERSION_MAJOR", "LVGL_VERSION_MINOR", "LVGL_VERSION_PATCH", "LV_VERSION_CHECK")
_LAST_MINORS = {7: 11, 8: 4, 9: 6}
VERSIONS = tuple(_LAST_MINORS)


@dataclass(frozen=True)
class Config:
    """What a product's build says of LVGL. What is None is taken from the file."""

    depth: int | None = None  # LV_COLOR_DEPTH.
    swap: bool | None = None  # LV_COLOR_16_SWAP.
    version: int | None = None  # 7, 8 or 9.
    preferred_depth: int = USUAL_DEPTH  # Without `depth`, the branch of this or else the deepest is read.
    is_after_7: bool = False  # Without `version`, it is still known to be 8 or 9.

    @classmethod
    def of_format(cls, pixel_format: str) -> Config:
        """Return the configuration in which LVGL's true colour is this pixel format."""
        if pixel_format not in (*DEPTH_OF_FORMAT, "rgb565", "rgb565-be", "rgb565a8"):
            raise VqeError(f"LVGL has no colour depth for the input format {pixel_format}")
        return cls(DEPTH_OF_FORMAT.get(pixel_format, USUAL_DEPTH), pixel_format == "rgb565-be")

    def macros(self) -> Predefined:
        major = self.version or max(VERSIONS)
        version = major, _LAST_MINORS[major], 0

        def version_check(*least: int) -> bool:
            # LVGL's own is false for any other major version, which would lose a font's later members.
            if self.is_after_7 and least[0] < 8:
                return False
            return least <= version and self.version in (None, least[0])

        return {
            "LV_COLOR_DEPTH": self.depth or USUAL_DEPTH,
            "LV_COLOR_16_SWAP": int(bool(self.swap)),
            **dict(zip(_VERSION_MACROS, (*version, version_check), strict=True)),
            "__cplusplus": None,
        }


class Source:
    def __init__(self, data: bytes, config: Config) -> None:
        preprocessor = Preprocessor(data)
        with_code = [
            each for each in VERSIONS if preprocessor.has_code(replace(config, version=each).macros())
        ]
        self.versions = tuple(with_code) or VERSIONS
        if config.version is None and max(VERSIONS) not in self.versions:
            config = replace(config, version=max(self.versions))
        depths = tuple(
            depth
            for depth in DEPTHS
            if any(
                preprocessor.has_code_under("LV_COLOR_DEPTH", Config(depth, swap, config.version).macros())
                for swap in (False, True)
            )
        )
        if depths:
            preferred = config.preferred_depth
            depth = config.depth or (preferred if preferred in depths else max(depths))
            if depth not in depths:
                raise VqeError(f"it has no branch for {depth} bits, only for {listed(depths)}")
            config = replace(config, depth=depth)
            if config.swap is None and not preprocessor.has_code_under("LV_COLOR_DEPTH", config.macros()):
                config = replace(config, swap=True)
        tokens, depends_on, left_code_out = preprocessor.tokens(config.macros())
        self.has_swap_branches = "LV_COLOR_16_SWAP" in depends_on
        self.choices = left_code_out - config.macros().keys()
        self.config = config
        self.definitions = definitions(tokens)
        self.used: set[str] = set()  # The names of the definitions that are parts of assets.
        self._pixels_left = MAX_PIXELS
        self._initialized = {each.name: each for each in self.definitions if each.initializer}

    def part(self, name: str | None, role: str) -> Definition:
        """Return the definition that one of a descriptor's pointers names."""
        if name is None:
            raise DefinedElsewhere(f"it has no {role}")
        if name not in self._initialized:
            raise DefinedElsewhere(f"its {role} is {name}, which this file does not define")
        self.used.add(name)
        return self._initialized[name]

    def count_pixels(self, count: int) -> None:
        """Many descriptors may share one array, so the file's length does not limit their pixels."""
        self._pixels_left -= count
        if self._pixels_left < 0:
            raise VqeError(f"the file has more pixels than the limit of {MAX_PIXELS:,}")


def listed(depths: Sequence[int]) -> str:
    *first, last = map(str, depths)
    return f"{', '.join(first)} and {last}" if first else last
