"""Damaged files, and what must hold for any bytes at all."""

import struct
import zlib

import numpy as np

import vqembed
from vqembed import Codebook, VqeError, codec
from vqembed.bitstream import container
from vqembed.schemes import SCHEMES

PICTURE = (np.arange(20 * 24).reshape(20, 24) ** 2 // 7 % 256).astype(np.uint8)


def damaged(file, chance):
    """Return the file with a changed payload, under a header whose length and CRC fit it."""
    header, payload = container.unpack(file)
    payload = bytearray(payload)
    place = chance.randrange(len(payload))
    kind = chance.random()
    if kind < 0.7:
        payload[place] ^= 1 << chance.randrange(8)
    elif kind < 0.8:
        payload[place : place + 4] = chance.randbytes(4)
    elif kind < 0.9:
        del payload[place:]
    else:
        payload += chance.randbytes(chance.randint(1, 3))
    return container.pack(header, bytes(payload))


def pixels_or_none(decode, data, codebook=None):
    """An animation gives all its frames."""
    try:
        if codec.is_animation(data):
            module = vqembed if decode is vqembed.decode else vqembed.reference
            return np.array(module.decode_animation(data, codebook=codebook, check_crc=False).frames)
        return decode(data, codebook=codebook, check_crc=False)
    except VqeError:
        return None


def agreed_pixels(data, codebook=None):
    """Require that the core and the reference model both refuse, or give the same pixels. Return those."""
    core = pixels_or_none(vqembed.decode, data, codebook)
    model = pixels_or_none(vqembed.reference.decode, data, codebook)
    assert (core is None) == (model is None)
    assert core is None or np.array_equal(core, model)
    return core


def try_codebook(body):
    """Give the bytes a right CRC and load them. Tables that load must work. Return whether they did."""
    try:
        codebook = Codebook.from_bytes(body + struct.pack(">I", zlib.crc32(body)))
    except VqeError:
        return False
    for scheme in SCHEMES.values():
        if scheme.codebook_kind == codebook.kind:
            options = {"index_coder": "pipca-m2"} if scheme.name == "vq" else {}
            data = vqembed.encode(PICTURE, scheme=scheme.name, codebook=codebook, **options)
            assert vqembed.decode(data, codebook=codebook).shape == PICTURE.shape
    return True
