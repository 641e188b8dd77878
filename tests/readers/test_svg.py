import base64
import gzip
import io

import numpy as np
import pytest
from PIL import Image

from vqembed import VqeError, read_image
from vqembed.readers import svg

pytestmark = pytest.mark.filterwarnings("error")

LEFT_HALF = '<rect width="2" height="2" fill="red"/>'


def drawing(content=LEFT_HALF, size='viewBox="0 0 4 2"', before=""):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"{before}<svg {spaces} {size}>{content}</svg>"


def read(text, **options):
    return read_image(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


@pytest.mark.parametrize(
    ("size", "options", "shape", "red"),
    [
        ('viewBox="0 0 4 2"', {}, (2, 4), np.s_[:, :2]),
        ('viewBox="0 0 4 2" width="1in"', {}, (48, 96), np.s_[:, :48]),
        ('width="4" height="2"', {"resize": "100x100"}, (50, 100), np.s_[:, :50]),
        (
            'viewBox="0,0,4,2" width="100%"',
            {"resize": "8x40", "resize_mode": "stretch"},
            (40, 8),
            np.s_[:, :4],
        ),
        ('viewBox="0 0 4 2"', {"resize": "20x20", "resize_mode": "fill"}, (20, 20), np.s_[:, :10]),
        ('viewBox="0 0 4 2"', {"resize": "30x40", "rotate": 90}, (40, 20), np.s_[:20]),
        ('viewBox="0 0 4 2" width="8" height="8"', {"resize": "16x16"}, (16, 16), np.s_[4:12, :8]),
    ],
)
def test_it_is_drawn_at_the_final_size_so_edges_stay_sharp(size, options, shape, red):
    expected = np.zeros((*shape, 4), np.uint8)
    expected[red] = 255, 0, 0, 255
    assert np.array_equal(read(drawing(size=size), **options), expected)


def test_rounding_the_size_leaves_no_margin_and_an_opaque_drawing_has_no_alpha():
    pixels = read(drawing('<rect width="7" height="3" fill="blue"/>', 'viewBox="0 0 7 3"'), resize="10x10")
    assert np.array_equal(pixels, np.full((4, 10, 3), (0, 0, 255)))


def test_files_as_editors_save_them_give_the_same_pixels():
    declared = drawing(before='<?xml version="1.0" encoding="UTF-8"?>\r\n')
    entity = drawing(LEFT_HALF.replace("red", "&ink;"), before='<!DOCTYPE svg [<!ENTITY ink "red">]>')
    for data in (declared.encode("utf-8-sig"), declared.encode("utf-16"), gzip.compress(entity.encode())):
        assert read(data)[0].tolist() == [[255, 0, 0, 255]] * 2 + [[0, 0, 0, 0]] * 2


def test_an_embedded_picture_is_drawn_and_a_linked_one_is_not(tmp_path):
    path = tmp_path / "blue.png"
    Image.new("RGB", (2, 2), "blue").save(path)
    embedded = f"data:image/png;base64,{base64.b64encode(path.read_bytes()).decode()}"
    assert read(drawing(f'<image width="2" height="2" href="{embedded}"/>'))[0, 0].tolist() == [
        0,
        0,
        255,
        255,
    ]

    inner = base64.b64encode(drawing(f'<image width="4" height="2" href="{path}"/>').encode()).decode()
    links = [f'href="{path}"', f'xlink:href="{path}"', f'href="data:image/svg+xml;base64,{inner}"']
    content = "".join(f'<image width="4" height="2" {link}/>' for link in links)
    content += (
        f'<filter id="f"><feImage href="{path}"/></filter><rect width="4" height="2" filter="url(#f)"/>'
    )
    with pytest.warns(UserWarning, match="drawn without .*blue.png"):
        assert read(drawing(content + LEFT_HALF))[..., 2].max() == 0


def test_text_whose_font_is_missing_gets_a_warning():
    text = '<style>text { font-family: "Unheard Of", sans-serif }</style><text y="2">Hi</text>'
    with pytest.warns(UserWarning, match="the font Unheard Of is not installed"):
        read(drawing(LEFT_HALF + text))


def test_an_empty_drawing_gets_a_warning():
    with pytest.warns(UserWarning, match="nothing in it is visible"):
        read(drawing(""))


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: drawing("<g>"), "SVG file is damaged: mismatched tag: line 1"),
        (lambda: gzip.compress(drawing(" " * 9999).encode())[:-9], "SVG file is damaged"),
        (lambda: '<?xml version="1.0"?><html/>', "starts with <html>"),
        (lambda: drawing(size=""), "has no size"),
        (lambda: drawing(size='width="1e6" height="1"'), "limit of 8192 pixels"),
        (lambda: drawing("<g>" * 128 + "</g>" * 128), "limit of 128 elements"),
        (lambda: drawing("<g/>" * 100_000), "limit of 100,000 elements"),
        (lambda: gzip.compress(drawing(" " * (16 << 20)).encode(), 1), "limit of 16 MiB"),
        (
            lambda: drawing("&e;", before='<!DOCTYPE svg [<!ENTITY e SYSTEM "other.txt">]>'),
            "undefined entity",
        ),
    ],
)
def test_a_bad_file_is_refused_by_name(make, named):
    with pytest.raises(VqeError, match=named):
        read(make())


def test_drawing_has_a_time_limit(monkeypatch):
    monkeypatch.setattr(svg, "MAX_SECONDS", 0)
    with pytest.raises(VqeError, match="limit of 0 seconds"):
        read(drawing())
