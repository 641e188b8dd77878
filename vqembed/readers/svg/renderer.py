"""A program that reads SVG from standard input, and writes resvg's warnings and then a PNG file.

It imports nothing of vqembed, so that it starts quickly. Its first argument is its limit in seconds.
"""

import faulthandler
import signal
import sys

from resvg_py import svg_to_bytes

_DPI = 96  # As in CSS.
_NO_FONT = "no such font"
# The fonts that Windows, macOS and Linux usually have.
_SERIF = ("Times New Roman", "Liberation Serif", "DejaVu Serif", "Noto Serif")
_SANS = ("Arial", "Liberation Sans", "DejaVu Sans", "Noto Sans")
_MONO = ("Courier New", "Liberation Mono", "DejaVu Sans Mono", "Noto Sans Mono")


def _draw(text: str, default: str, serif: str, sans: str, mono: str, *, log: bool) -> bytes:
    """`default` is for text that names no font, and `serif` also stands in for fonts that are missing."""
    return svg_to_bytes(
        text,
        dpi=_DPI,
        log_information=log,
        font_family=default,
        serif_family=serif,
        sans_serif_family=sans,
        monospace_family=mono,
        cursive_family=serif,
        fantasy_family=serif,
    )


def _first_installed(fonts: tuple[str, ...]) -> str:
    def letter_in(font: str) -> bytes:
        sample = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><text y="9">x</text></svg>'
        return _draw(sample, font, _NO_FONT, _NO_FONT, _NO_FONT, log=False)

    blank = letter_in(_NO_FONT)
    return next((font for font in fonts if letter_in(font) != blank), fonts[0])


def main() -> None:
    # Python handles no signal while resvg draws. The timer ends this process even if its parent is killed.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    faulthandler.dump_traceback_later(max(int(sys.argv[1]), 1), exit=True)
    text = sys.stdin.buffer.read().decode()
    serif = sans = mono = _NO_FONT
    try:
        if "--text" in sys.argv:
            serif, sans, mono = map(_first_installed, (_SERIF + _SANS, _SANS + _SERIF, _MONO + _SANS))
            # resvg is silent about a missing font as long as another can stand in.
            _draw(text, serif, _NO_FONT, _NO_FONT, _NO_FONT, log=True)
        sys.stdout.buffer.write(b"drawing\n")
        sys.stdout.buffer.flush()
        sys.stdout.buffer.write(_draw(text, serif, serif, sans, mono, log=True))
    except BaseException as error:  # A panic in Rust is no Exception.
        sys.exit(" ".join(str(error).split()))


if __name__ == "__main__":
    main()
