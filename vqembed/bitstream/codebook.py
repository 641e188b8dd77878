"""A set of trained tables, and the file that stores it. See docs/format/container.md."""

from __future__ import annotations

import hashlib
import math
import os
import struct
import zlib
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import files
from ..errors import VqeError
from . import tables

MAGIC = b"VQEB"
VERSION = 1

# Element types by their number in the file.
_STORED_TYPES = tuple(np.dtype(name) for name in ("u1", "i1", ">u2", ">i2"))
_TYPE_NUMBERS = {stored.name: number for number, stored in enumerate(_STORED_TYPES)}
_MAX_DIMENSIONS = 4


class Codebook:
    """Immutable named integer arrays that an encoder and its decoders share.

    `kind` names the scheme that it is for. A "vq" codebook serves the `hybrid` scheme too.
    """

    def __init__(self, kind: str, arrays: Mapping[str, NDArray[Any]]) -> None:
        tables.check(kind, arrays)
        self.kind = kind
        self.arrays: Mapping[str, NDArray[Any]] = MappingProxyType(
            {name: _frozen_copy(arrays[name]) for name in sorted(arrays)}
        )

    @cached_property
    def id(self) -> int:
        """The number that `.vqe` files name these tables by. It derives from their content."""
        return int.from_bytes(hashlib.sha256(self._content()).digest()[:4], "big")

    def to_bytes(self) -> bytes:
        body = MAGIC + bytes([VERSION]) + self._content()
        return body + struct.pack(">I", zlib.crc32(body))

    @classmethod
    def from_bytes(cls, data: bytes) -> Codebook:
        if not data.startswith(MAGIC):
            raise VqeError("not a codebook file: it does not start with 'VQEB'")
        reader = _Reader(data[len(MAGIC) :])
        version = reader.byte()
        if version != VERSION:
            raise VqeError(f"unknown codebook version {version}: this vqembed reads version {VERSION}")
        if struct.pack(">I", zlib.crc32(data[:-4])) != data[-4:]:
            raise VqeError("the codebook is truncated or damaged: its CRC-32 does not match")
        kind = reader.name()
        arrays = {reader.name(): reader.array() for _ in range(reader.byte())}
        codebook = cls(kind, arrays)
        if codebook.to_bytes() != data:
            raise VqeError(
                "the codebook is damaged: its arrays are repeated, out of order or followed by data"
            )
        return codebook

    def save(self, path: files.StrPath) -> None:
        files.write_atomically(path, self.to_bytes())

    @classmethod
    def load(cls, path: files.StrPath) -> Codebook:
        data = files.read_bytes(path)
        try:
            return cls.from_bytes(data)
        except VqeError as error:
            raise VqeError(f"{os.fspath(path)}: {error}") from error

    def _content(self) -> bytes:
        parts = [_pack_name(self.kind), bytes([len(self.arrays)])]
        for name, array in self.arrays.items():
            number = _TYPE_NUMBERS[array.dtype.name]
            parts.append(
                _pack_name(name) + struct.pack(f">BB{array.ndim}H", number, array.ndim, *array.shape)
            )
            parts.append(array.astype(_STORED_TYPES[number]).tobytes())
        return b"".join(parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return Codebook.from_bytes, (self.to_bytes(),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Codebook) and (self is other or self._content() == other._content())

    def __hash__(self) -> int:
        return self.id

    def __repr__(self) -> str:
        return f"<Codebook {self.kind} {self.id:08x}>"


def _frozen_copy(array: NDArray[Any]) -> NDArray[Any]:
    copy = np.array(array, order="C")
    copy.flags.writeable = False
    return copy


def _pack_name(name: str) -> bytes:
    return bytes([len(name)]) + name.encode("ascii")


class _Reader:
    """Takes the fields of a codebook file from the front of its bytes."""

    def __init__(self, data: bytes) -> None:
        self._rest = memoryview(data)

    def take(self, count: int) -> bytes:
        if count > len(self._rest):
            raise VqeError("the codebook is truncated")
        taken, self._rest = self._rest[:count], self._rest[count:]
        return bytes(taken)

    def byte(self) -> int:
        return self.take(1)[0]

    def name(self) -> str:
        return self.take(self.byte()).decode("ascii", errors="replace")

    def array(self) -> NDArray[Any]:
        number, dimensions = self.take(2)
        if number >= len(_STORED_TYPES) or dimensions > _MAX_DIMENSIONS:
            raise VqeError("the codebook is damaged: an array has an unknown type")
        stored = _STORED_TYPES[number]
        shape = struct.unpack(f">{dimensions}H", self.take(2 * dimensions))
        values = np.frombuffer(self.take(math.prod(shape) * stored.itemsize), stored)
        return values.astype(stored.name).reshape(shape)
