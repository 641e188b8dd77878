import struct
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vqembed import VqeError
from vqembed.bitstream import container
from vqembed.bitstream.header import MAX_SIDE, Alpha, Color, Header

SIDES = st.integers(1, MAX_SIDE)
FILE = container.pack(Header("vq", 5, 3, 0xA1B2C3D4, 0x0102), b"payload")


def changed(offset, replacement):
    """Return FILE with other bytes in its header, and the CRC to match."""
    data = bytearray(FILE)
    data[offset : offset + len(replacement)] = replacement
    data[20:24] = struct.pack(">I", zlib.crc32(data[:20] + data[24:]))
    return data


def test_the_header_has_the_documented_layout():
    fields = b"VQE" + bytes.fromhex("01 01 00 0005 0003 a1b2c3d4 0102 00000007")
    assert fields + struct.pack(">I", zlib.crc32(fields + b"payload")) + b"payload" == FILE


@given(
    st.builds(
        Header,
        st.just("msvq"),
        SIDES,
        SIDES,
        st.integers(0, 2**32 - 1),
        st.integers(0, 2**16 - 1),
        st.sampled_from(Color),
        st.sampled_from(Alpha),
    ),
    st.binary(),
    st.sampled_from([bytes, bytearray, memoryview]),
)
def test_unpacking_gives_what_was_packed(header, payload, buffer_type):
    assert container.unpack(buffer_type(container.pack(header, payload))) == (header, payload)


def test_every_truncation_is_called_one():
    for length in range(len(FILE)):
        with pytest.raises(VqeError, match="truncated"):
            container.unpack(FILE[:length])


def test_every_flipped_bit_is_refused():
    for bit in range(8 * len(FILE)):
        data = bytearray(FILE)
        data[bit // 8] ^= 1 << bit % 8
        with pytest.raises(VqeError):
            container.unpack(data)


@pytest.mark.parametrize(
    ("data", "named"),
    [
        (b"\x89PNG" + FILE, "not a .vqe file"),
        (changed(3, b"B"), "this is a codebook"),
        (changed(3, b"\x02"), "version 2"),
        (changed(4, b"\x09"), "scheme number 9"),
        (changed(5, b"\x01"), "plane flags 0x01 for scheme vq"),
        (changed(4, b"\x00\x03"), "plane flags 0x03"),
        (changed(4, b"\x00\x10"), "plane flags 0x10"),
        (changed(6, b"\x00\x00"), "0x3"),
        (changed(8, b"\x40\x01"), "5x16385"),
        (FILE + b"\0", "1 bytes follow"),
        (FILE[:-1] + b"?", "CRC-32"),
        ("photo.vqe", "not str"),
    ],
)
def test_a_bad_file_is_refused_by_its_cause(data, named):
    with pytest.raises(VqeError, match=named):
        container.unpack(data)


def test_the_crc_check_can_be_turned_off():
    assert container.unpack(FILE[:-1] + b"?", check_crc=False)[1] == b"payloa?"
