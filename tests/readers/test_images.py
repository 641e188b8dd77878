"""Pictures are read as a viewer shows them. Files that Pillow cannot write are built byte by byte."""

import io
import itertools
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageCms, ImageOps

from vqembed import VqeError, read_image

CHANNELS = {"gray": 1, "rgb": 3, "palette": 1, "gray-alpha": 2, "rgba": 4}
COLOR_TYPES = {"gray": 0, "rgb": 2, "palette": 3, "gray-alpha": 4, "rgba": 6}
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]


def chunk(name, data):
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def png(values, kind, depth, *extra_chunks, interlaced=False, claimed_size=None):
    rows = []
    for left, top, across, down in ADAM7 if interlaced else [(0, 0, 1, 1)]:
        for row in values[top::down, left::across]:
            bits = row.reshape(-1, 1) >> np.arange(depth)[::-1] & 1
            rows.append(b"\0" + np.packbits(bits).tobytes())
    size = claimed_size or values.shape[1::-1]
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", *size, depth, COLOR_TYPES[kind], 0, 0, interlaced))
    body = chunk(b"IDAT", zlib.compress(b"".join(rows))) + chunk(b"IEND", b"")
    return io.BytesIO(b"\x89PNG\r\n\x1a\n" + header + b"".join(extra_chunks) + body)


def noise(depth, channels):
    return np.random.default_rng(depth).integers(0, 1 << depth, (9, 11, channels))


def saved(picture, file_format, **options):
    file = io.BytesIO()
    picture.save(file, file_format, **options)
    return file


def distance(a, b):
    assert np.shape(a) == np.shape(b)
    return np.abs(np.asarray(a, float) - b).max()


@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize(
    ("kind", "depth"),
    [
        *itertools.product(["gray"], [1, 2, 4]),
        *itertools.product(["gray", "gray-alpha", "rgb", "rgba"], [8, 16]),
    ],
)
def test_png_samples_of_every_depth_are_scaled_to_8_bits(kind, depth, interlaced):
    values = noise(depth, CHANNELS[kind])
    pixels = read_image(png(values, kind, depth, interlaced=interlaced))
    assert distance(pixels, values.squeeze() * 255 / (2**depth - 1)) < 1


@pytest.mark.parametrize("depth", [1, 2, 4, 8])
@pytest.mark.parametrize("alphas", [[], [255, 0], [77, 200]])
def test_a_palette_gives_its_colours_and_their_transparency(depth, alphas):
    palette = np.random.default_rng(0).integers(0, 256, (1 << depth, 4), np.uint8)
    palette[:, 3] = alphas + [255] * (len(palette) - len(alphas))
    chunks = [chunk(b"PLTE", palette[:, :3].tobytes()), chunk(b"tRNS", bytes(alphas)) if alphas else b""]
    indices = noise(depth, 1)
    expected = palette[indices[..., 0], : 4 if alphas else 3]
    assert np.array_equal(read_image(png(indices, "palette", depth, *chunks)), expected)


@pytest.mark.parametrize(
    ("kind", "depth"), [*itertools.product(["gray"], [1, 2, 4, 8, 16]), ("rgb", 8), ("rgb", 16)]
)
def test_exactly_the_transparent_value_of_a_png_is_transparent(kind, depth):
    values = noise(depth, CHANNELS[kind])
    key = values[0, 0] = values[0, 0] | 1
    values[0, 1] = key ^ 1
    pixels = read_image(png(values, kind, depth, chunk(b"tRNS", key.astype(">u2").tobytes())))
    assert np.array_equal(pixels[..., -1], np.where((values == key).all(axis=2), 0, 255))
    assert distance(pixels[..., :-1], values * 255 / (2**depth - 1)) < 1


@pytest.mark.parametrize(
    ("file_format", "options"),
    [("BMP", {}), ("TIFF", {"compression": "tiff_lzw"}), ("WEBP", {"lossless": True}), ("PPM", {})],
)
def test_lossless_formats_give_their_pixels(file_format, options, astronaut):
    pixels = astronaut[:21, :34]
    assert np.array_equal(read_image(saved(Image.fromarray(pixels), file_format, **options)), pixels)


def test_deep_tiff_and_pnm_are_scaled_and_not_clipped():
    ramp = np.array([[0, 257 * 100, 65535]], np.uint16)
    assert read_image(Image.fromarray(ramp)).tolist() == [[0, 100, 255]]
    assert read_image(saved(Image.fromarray(ramp), "TIFF")).tolist() == [[0, 100, 255]]
    assert read_image(io.BytesIO(b"P2 3 1 1023 0 401 1023\n")).tolist() == [[0, 100, 255]]


@pytest.mark.parametrize(("mode", "options"), [("RGB", {"progressive": True}), ("CMYK", {})])
def test_progressive_and_cmyk_jpeg_keep_their_colours(mode, options):
    orange = Image.new("RGB", (16, 16), (230, 120, 20))
    assert distance(read_image(saved(orange.convert(mode), "JPEG", quality=95, **options)), orange) <= 2


# How a camera stores an upright scene under each EXIF orientation.
STORED = {
    1: lambda scene: scene,
    2: np.fliplr,
    3: lambda scene: np.rot90(scene, 2),
    4: np.flipud,
    5: np.transpose,
    6: np.rot90,
    7: lambda scene: np.rot90(scene, 2).T,
    8: lambda scene: np.rot90(scene, -1),
}


@pytest.mark.parametrize("file_format", ["JPEG", "PNG", "TIFF"])
@pytest.mark.parametrize("orientation", STORED)
def test_every_exif_orientation_comes_out_upright(orientation, file_format):
    scene = np.kron(np.arange(0, 240, 40, np.uint8).reshape(2, 3), np.ones((64, 64), np.uint8))
    exif = Image.Exif()
    exif[0x0112] = orientation
    file = saved(Image.fromarray(STORED[orientation](scene)), file_format, exif=exif)
    assert distance(read_image(file), scene) <= 1
    assert distance(read_image(Image.open(file)), scene) <= 1
    assert distance(read_image(file, resize=(24, 24)), read_image(scene, resize=(24, 16))) <= 8


@pytest.mark.parametrize("mode", ["L", "P", "RGBA", "CMYK", "I;16"])
@pytest.mark.parametrize("orientation", STORED)
def test_an_uncompressed_tiff_that_is_opened_by_its_path_comes_out_upright(orientation, mode, tmp_path):
    scene = np.arange(0, 240, 10, np.uint8).reshape(4, 6)
    stored = STORED[orientation](scene)
    picture = (
        Image.fromarray(stored * np.uint16(257)) if mode == "I;16" else Image.fromarray(stored).convert(mode)
    )
    picture.save(tmp_path / "turned.tif", tiffinfo={0x0112: orientation})
    with Image.open(tmp_path / "turned.tif") as opened:
        for source in (tmp_path / "turned.tif", opened):
            assert np.array_equal(np.atleast_3d(read_image(source))[..., 0], scene)
        assert opened.filename == str(tmp_path / "turned.tif")


@pytest.mark.parametrize("options", [{}, {"rotate": 90, "mirror": True, "resize_mode": "fill"}])
@pytest.mark.parametrize("orientation", STORED)
def test_a_jpeg_that_its_decoder_shrinks_is_not_shifted(orientation, options, camera):
    exif = Image.Exif()
    exif[0x0112] = orientation
    # An eighth of these sides is no whole number of pixels.
    file = saved(Image.fromarray(camera[:401, :497]), "JPEG", exif=exif)
    fitted = read_image(file, resize="16x16", **options)
    whole = Image.fromarray(read_image(file, rotate=options.get("rotate", 0), mirror="mirror" in options))
    scale = ImageOps.fit if options else ImageOps.contain
    exactly = scale(whole, (16, 16), Image.Resampling.LANCZOS)
    assert np.abs(np.asarray(exactly, float) - fitted).mean() < 1


def test_a_file_with_a_known_signature_is_refused_with_its_format_and_the_reason():
    tiff = saved(Image.new("L", (2, 2)), "TIFF").getvalue()
    depth_tag, packing_tag = (struct.pack("<HHI", tag, 3, 1) for tag in (258, 259))
    for data, named in [
        (tiff.replace(depth_tag + b"\x08", depth_tag + b"\x07"), "TIFF file .*: unknown pixel mode"),
        (tiff.replace(packing_tag + b"\x01", packing_tag + b"\x63"), "TIFF file .*unknown value 99"),
        (png(noise(8, 1), "gray", 8).getvalue().replace(b"IHDR\0", b"IHDR\1"), "PNG file .*checksum"),
        (b"\0\0\0\x18ftypheic" + bytes(40), "HEIF format.*convert it"),
        (b"%PDF-1.7", "PDF format"),
    ]:
        with pytest.raises(VqeError, match=named):
            read_image(io.BytesIO(data))


@pytest.mark.filterwarnings("ignore:.*EXIF")
def test_damaged_exif_does_not_hide_the_picture():
    assert read_image(saved(Image.new("L", (3, 2)), "PNG", exif=b"Exif\0\0nonsense")).shape == (2, 3)


SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def profile_with_one_tag(space, connection, name, tag):
    table = struct.pack(">I4sII", 1, name, 144, len(tag))
    size_and_version = struct.pack(">I4xI", 144 + len(tag), 0x02100000)
    return size_and_version + b"scnr" + space + connection + SRGB[24:128] + table + tag


def test_an_embedded_profile_is_converted_to_srgb_and_alpha_is_kept():
    red_and_green_swapped = SRGB.replace(b"rXYZ", b"....").replace(b"gXYZ", b"rXYZ").replace(b"....", b"gXYZ")
    file = saved(Image.new("RGBA", (1, 1), (200, 50, 90, 128)), "PNG", icc_profile=red_and_green_swapped)
    assert distance(read_image(file), [[[50, 200, 90, 128]]]) <= 1


def test_a_gray_profile_is_converted_and_the_picture_stays_gray():
    linear = profile_with_one_tag(b"GRAY", b"XYZ ", b"kTRC", b"curv" + bytes(8))
    assert distance(read_image(saved(Image.new("L", (1, 1), 128), "PNG", icc_profile=linear)), [[188]]) <= 1


def test_a_cmyk_profile_decides_the_colours():
    # A press on which only the black ink shows.
    identity = bytes(range(256))
    corners = bytes([255, 128, 128, 0, 128, 128] * 8)
    table = b"mft1" + struct.pack(">4x4B9I", 4, 3, 2, 0, *(np.eye(3, dtype=int).flat[:] << 16))
    profile = profile_with_one_tag(b"CMYK", b"Lab ", b"A2B0", table + identity * 4 + corners + identity * 3)
    file = saved(Image.new("CMYK", (8, 8), (255, 0, 0, 0)), "JPEG", icc_profile=profile)
    assert read_image(file).min() >= 253


def test_an_srgb_profile_changes_nothing(astronaut):
    pixels = astronaut[::8, ::8]
    assert np.array_equal(read_image(saved(Image.fromarray(pixels), "PNG", icc_profile=SRGB)), pixels)


def test_a_damaged_profile_is_ignored_with_a_warning():
    with pytest.warns(UserWarning, match="colour profile is damaged"):
        pixels = read_image(saved(Image.new("RGB", (1, 1), (1, 2, 3)), "PNG", icc_profile=b"nonsense"))
    assert pixels.tolist() == [[[1, 2, 3]]]


def test_an_animation_gives_its_first_frame_with_a_warning():
    red, blue = Image.new("RGB", (2, 2), "red"), Image.new("RGB", (2, 2), "blue")
    with pytest.warns(UserWarning, match="first frame"):
        assert np.array_equal(read_image(saved(red, "GIF", save_all=True, append_images=[blue])), red)


@pytest.mark.parametrize("name", ["PHOTO.PNG", "really a png.jpg", "größe 写真.png", "no-extension"])
def test_the_content_decides_and_not_the_name(name, tmp_path):
    Image.new("L", (1, 1), 9).save(tmp_path / name, "PNG")
    assert read_image(tmp_path / name).tolist() == read_image(str(tmp_path / name)).tolist() == [[9]]


@pytest.mark.parametrize("mode", ["1", "P", "PA", "La", "RGBa", "RGBX", "YCbCr", "HSV", "CMYK"])
def test_white_is_white_in_every_pillow_mode(mode):
    white = Image.new("LA" if mode == "La" else "RGBA", (2, 2), "white")
    assert read_image((white if "a" in mode else white.convert("RGB")).convert(mode)).min() == 255


def test_arrays_may_be_strided_read_only_or_in_fortran_order(astronaut):
    for view in (astronaut, astronaut[::-3, 5::2, ::-1], np.asfortranarray(astronaut), astronaut[..., 0].T):
        pixels = read_image(view)
        assert pixels.flags.c_contiguous
        assert np.array_equal(pixels, view)


@pytest.mark.parametrize(
    ("image", "named"),
    [
        (np.zeros((4, 4)), "float64"),
        (np.zeros((4, 4), np.uint16), "uint16"),
        (np.zeros((4, 4), bool), "bool"),
        (np.zeros(16, np.uint8), r"\(16,\)"),
        (np.zeros((3, 8, 8), np.uint8), r"\(3, 8, 8\)"),
        (np.zeros((2, 8, 8, 3), np.uint8), r"\(2, 8, 8, 3\)"),
        (np.zeros((0, 4), np.uint8), "4x0"),
        (np.broadcast_to(np.uint8(0), (10**6, 10**6)), "limit"),
        (Image.new("F", (4, 4)), "mode F"),
        (Image.new("I", (4, 4)), "mode I"),
        ([[0]], "list"),
        (None, "NoneType"),
        ("missing.png", "cannot read missing.png: No such file"),
        (io.BytesIO(b"plain text"), "not a picture"),
        (io.BytesIO(b""), "not a picture"),
    ],
)
def test_what_is_not_clearly_a_picture_is_refused_by_name(image, named):
    with pytest.raises(VqeError, match=named):
        read_image(image)


def test_postscript_is_not_run():
    with pytest.raises(VqeError, match="PostScript"):
        read_image(saved(Image.new("L", (2, 2)), "EPS"))


@pytest.mark.filterwarnings("ignore::PIL.Image.DecompressionBombWarning")
@pytest.mark.parametrize(
    ("size", "options", "named"),
    [
        ((16385, 1), {}, "1 to 16384"),
        ((16385, 16384), {"resize": "8x8"}, "limit of 268,435,456 pixels"),
        ((10**6, 10**6), {"resize": "8x8"}, "limit of 268,435,456 pixels"),
    ],
)
def test_a_picture_past_the_limits_is_refused_from_its_header(size, options, named):
    with pytest.raises(VqeError, match=named):
        read_image(png(noise(8, 1), "gray", 8, claimed_size=size), **options)


@pytest.mark.filterwarnings("error")
def test_a_200_megapixel_photo_can_be_resized_and_pillow_keeps_its_own_limit():
    # A JPEG decoder fills with gray what the data leaves out, so a small file can stand for a large one.
    small = saved(Image.new("L", (8, 8), 128), "JPEG").getvalue()
    large = small.replace(b"\x08" + struct.pack(">HH", 8, 8), b"\x08" + struct.pack(">HH", 12240, 16320), 1)
    limit = Image.MAX_IMAGE_PIXELS
    assert read_image(io.BytesIO(large), resize="320x240").shape == (240, 320)
    assert limit == Image.MAX_IMAGE_PIXELS


def test_a_stricter_limit_set_by_the_application_holds(monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 10)
    with pytest.raises(VqeError, match="limit of 10 pixels"):
        read_image(png(noise(8, 1), "gray", 8))


@pytest.mark.parametrize("file_format", ["PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP", "PPM"])
def test_a_truncated_file_is_refused(file_format, astronaut):
    data = saved(Image.fromarray(astronaut[::8, ::8]), file_format).getvalue()
    with pytest.raises(VqeError):
        read_image(io.BytesIO(data[: len(data) // 2]))


@pytest.mark.filterwarnings("ignore")
@given(st.sampled_from(["PNG", "JPEG", "GIF", "BMP", "TIFF", "PPM"]), st.integers(0, 60), st.integers(0, 255))
def test_a_damaged_header_gives_pixels_or_one_line(file_format, position, value):
    data = bytearray(saved(Image.new("RGB", (9, 7), "teal"), file_format).getvalue())
    data[position % len(data)] = value
    try:
        assert read_image(io.BytesIO(data)).dtype == np.uint8
    except VqeError as error:
        assert len(str(error).splitlines()) == 1
