"""Bit streams. The first bit of a stream is the highest bit of its first byte."""

from __future__ import annotations

from ..errors import VqeError


class BitWriter:
    def __init__(self) -> None:
        self._fields: list[str] = []

    def write(self, value: int, count: int) -> None:
        if count:
            self._fields.append(f"{value:0{count}b}")

    def finish(self) -> bytes:
        """Fill the last byte with zeros and return the stream."""
        bits = "".join(self._fields)
        return bytes(int(bits[start : start + 8].ljust(8, "0"), 2) for start in range(0, len(bits), 8))


class BitReader:
    def __init__(self, data: bytes) -> None:
        self._bits = "".join(f"{byte:08b}" for byte in data)
        self._position = 0

    def read(self, count: int) -> int:
        field = self._bits[self._position : self._position + count]
        if len(field) < count:
            raise VqeError("the file is damaged: its data ends before the picture does")
        self._position += count
        return int(field, 2) if count else 0

    def finish(self) -> None:
        """Require that nothing but the last byte's padding is left."""
        if len(self._bits) - self._position >= 8:
            raise VqeError("the file is damaged: the picture ends before its data does")
