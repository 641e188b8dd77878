"""The files of the C decoder, in a checkout or an installed package, joined into the few of an export."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

# A wheel holds firmware_ref/ inside the package, and a checkout has it beside the package.
_PACKAGE = Path(__file__).resolve().parents[1]
FIRMWARE_REF = (_PACKAGE if (_PACKAGE / "firmware_ref").is_dir() else _PACKAGE.parent) / "firmware_ref"

PUBLIC_HEADERS = ("vqe.h", "vqe_config.h", "vqe_formats.h")

_SRC = FIRMWARE_REF / "src"
_PORTS = FIRMWARE_REF / "ports"
# An export holds these as they are, and LVGL brings its own.
_STAYS_INCLUDED = re.compile(
    "|".join([*PUBLIC_HEADERS, "vqe_font.h", r"vqe_lvgl(_font|_version)?.h", r"(\w+/)*lvgl\w*.h"])
)
_CORE_FOLDERS = ("core", "output", "schemes/blocks")
_INCLUDE = re.compile(r'\s*#\s*include\s+"([^"]+)"')
_GUARD = re.compile(r"^#ifndef (\w+_H)\n#define \1$", re.MULTILINE)
_CONDITIONAL = re.compile(r"\s*#\s*(if|el|endif)")


def public_header(name: str) -> str:
    return (FIRMWARE_REF / "include" / name).read_text(encoding="utf-8")


def core_source() -> str:
    """Return all of the decoder but the schemes and the layers, as one C file."""
    return _joined(
        [*(path for folder in _CORE_FOLDERS for path in _c_files(_SRC / folder)), *_kernels("core")]
    )


def scheme_source(scheme: str) -> str:
    """Return the folder of a scheme or a layer as one C file."""
    return _joined([*_c_files(_folder_of(scheme)), *_kernels(scheme)])


def scheme_declarations(schemes: Iterable[str]) -> str:
    """Return the headers that declare these schemes and the types of their tables."""
    return _joined(_folder_of(scheme) / f"vqe_{scheme}.h" for scheme in schemes)


def port_file(port: str, name: str) -> str:
    return (_PORTS / port / name).read_text(encoding="utf-8")


def port_source(port: str) -> str:
    """Return a port's folder as one C file."""
    return _joined(sorted((_PORTS / port).glob("*.c")))


def _folder_of(name: str) -> Path:
    """A layer lies beside the folder of the schemes."""
    return _SRC / name if (_SRC / name).is_dir() else _SRC / "schemes" / name


def _c_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.c"), key=lambda path: path.name)


def _kernels(part: str) -> list[Path]:
    return sorted(_SRC.glob(f"arch/*/vqe_*_{part}.c"))


def _joined(paths: Iterable[Path]) -> str:
    pasted: set[Path] = set()
    return "\n".join(line for path in paths for line in _with_headers(path, pasted))


def _with_headers(path: Path, pasted: set[Path]) -> Iterator[str]:
    """Yield a file's lines, with the text of each private header in place of its #include.

    Guards stay, so the results compile together too. `pasted` has the guarded headers that are certain to
    have been seen by now. One that was pasted under a condition counts only until that ends.
    """
    path = path.resolve()
    text = path.read_text(encoding="utf-8")
    is_guarded = bool(_GUARD.search(text))
    if path in pasted:
        return
    if is_guarded:
        pasted.add(path)
    yield f"/* ---- {path.relative_to(FIRMWARE_REF.resolve()).as_posix().removeprefix('src/')} ---- */"
    scopes = [pasted]
    for line in text.splitlines():
        if (include := _INCLUDE.match(line)) and not _STAYS_INCLUDED.fullmatch(include[1]):
            yield from _with_headers(path.parent / include[1], scopes[-1])
            continue
        if conditional := _CONDITIONAL.match(line):
            if conditional[1] != "if":
                scopes.pop()
            if conditional[1] != "endif":
                scopes.append(pasted if is_guarded and len(scopes) == 1 else set(scopes[-1]))
        yield line
    yield ""
