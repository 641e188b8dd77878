"""`vqembed compare` and its page."""

import base64
import html
import io
import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import vqembed
from vqembed import metrics
from vqembed.report import measure, page, peers, tiles
from vqembed.schemes import SCHEMES


@pytest.fixture(scope="module")
def photo(astronaut):
    return np.ascontiguousarray(astronaut[60:188:2, 160:288:2])


@pytest.fixture(scope="module")
def comparisons(photo):
    return measure.compare(photo, {"msvq": {"quality": 80}, "vq": {}})


def pixels_of(file):
    return vqembed.read_image(io.BytesIO(file))


def test_colour_is_compared_as_it_is_and_again_in_gray(comparisons):
    assert [(each.channels, [pair.ours.codec for pair in each.pairs]) for each in comparisons] == [
        (3, ["msvq"]),
        (1, ["msvq", "vq"]),
    ]


def test_the_figures_are_those_of_the_pictures_shown(photo, comparisons):
    (pair,) = comparisons[0].pairs
    data = vqembed.encode(photo, quality=80)
    assert np.array_equal(pixels_of(pair.ours.shown), vqembed.decode(data))
    for result, file in ((pair.ours, data), (pair.jpeg, pair.jpeg.shown)):
        shown = pixels_of(result.shown)
        assert result.score == measure.Score(
            len(file), metrics.psnr(photo, shown), metrics.ssim(photo, shown)
        )


def test_jpeg_gets_the_lowest_quality_that_has_as_many_bytes(comparisons):
    gray = comparisons[1]
    pair = gray.pairs[0]
    lower = io.BytesIO()
    quality = int(pair.jpeg.setting.split()[-1])
    Image.open(io.BytesIO(gray.png)).save(lower, "JPEG", quality=quality - 1, optimize=True)
    assert len(lower.getvalue()) < pair.ours.score.file_bytes <= pair.jpeg.score.file_bytes


def test_jpeg_gets_full_chroma_where_that_serves_it():
    stripes = np.tile(np.array([[255, 0, 0], [0, 0, 255]], np.uint8), (32, 16, 1))
    (comparison,) = measure.compare(stripes, {"msvq": {"quality": 100}})
    assert comparison.pairs[0].jpeg.setting.endswith("4:4:4")


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("colors", [3, 400])
def test_the_png_is_lossless(channels, colors):
    random = np.random.default_rng(0)
    pixels = random.integers(0, 256, (colors, channels), np.uint8)[
        random.integers(0, colors, (40, 50))
    ].squeeze()
    restored = Image.open(io.BytesIO(peers.smallest_png(pixels)))
    assert np.array_equal(restored.convert("RGBA"), Image.fromarray(pixels).convert("RGBA"))


def test_the_command_covers_every_scheme_and_says_where_png_is_better(command, photo):
    Image.fromarray(photo).save("photo.png")
    Image.fromarray(np.random.default_rng(0).integers(0, 2, (48, 48)).astype(bool)).save("dots.png")
    of_photo, of_dots = command("compare", "photo.png", "dots.png", "-o", "page.html", "--json").records
    assert set(of_photo["versions"][1]["schemes"]) == set(SCHEMES)
    assert [record["versions"][0]["png_is_better"] for record in (of_photo, of_dots)] == [False, False]

    of_dots = command(
        "compare", "photo.png", "dots.png", "--scheme", "msvq", "-o", "page.html", "--json"
    ).records[1]
    assert of_dots["versions"][0]["png_is_better"]
    text = Path("page.html").read_text("utf-8")
    assert ["PNG is the better choice" in part for part in text.split("<section")[1:]] == [False, True]


@pytest.mark.parametrize("shape", [(1, 1), (16, 16), (3, 40, 2), (16, 16, 4)])
def test_tiny_flat_and_transparent_pictures_give_a_page_with_finite_numbers(shape):
    comparisons = measure.compare(np.zeros(shape, np.uint8), {scheme: {} for scheme in SCHEMES})
    text = page.render([page.Entry("flat", comparisons)])
    assert "∞ dB" in text
    assert not re.search(r"\b(nan|inf)\b", re.sub(r'src="[^"]*"', "", text))


def test_the_page_needs_no_other_file_and_names_stay_text(comparisons):
    name = '"><script>alert(1)</script>$style.png'
    text = page.render([page.Entry(name, comparisons)] * 2)
    assert name not in text
    assert html.escape(name) in text
    assert all(link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="([^"]*)"', text))
    assert pixels_of(base64.b64decode(re.search(r'base64,([^"]*)', text)[1])).shape == (64, 64, 3)


CLICK_THROUGH = """<script>
const errors = [];
addEventListener("error", (event) => errors.push(event.message));
addEventListener("load", () => {
  const widths = () => [...panes.querySelectorAll("img")].map((image) => image.clientWidth);
  const seen = { errors, broken: [...document.images].filter((image) => !image.naturalWidth).length };
  document.querySelector(".pairs button").click();
  seen.titles = [...panes.querySelectorAll("img")].map((image) => image.alt);
  seen.before = widths();
  document.getElementById("zoom-in").click();
  seen.after = widths();
  document.getElementById("close").click();
  seen.open = viewer.open;
  document.title = JSON.stringify(seen);
});
</script>"""


@pytest.mark.toolchain
def test_a_browser_shows_the_pictures_and_enlarges_them_together(comparisons, tmp_path, require_tools):
    require_tools("chromium")
    text = page.render([page.Entry("photo", comparisons)])
    (tmp_path / "page.html").write_text(text.replace("</body>", CLICK_THROUGH + "</body>"), "utf-8")
    flags = [
        "--headless",
        "--no-sandbox",
        "--disable-background-networking",
        f"--user-data-dir={tmp_path}/own",
    ]
    line = ["chromium", *flags, "--dump-dom", (tmp_path / "page.html").as_uri()]
    dumped = subprocess.run(line, capture_output=True, check=True, timeout=120).stdout.decode()
    seen = json.loads(html.unescape(re.search(r"<title>(.*?)</title>", dumped)[1]))
    assert (seen["errors"], seen["broken"], seen["open"]) == ([], 0, False)
    assert seen["titles"] == ["original", "vq", "JPEG"]
    assert len(set(seen["before"])) == len(set(seen["after"])) == 1
    assert 64 < seen["before"][0] < seen["after"][0]


def test_a_set_gets_a_sheet_with_the_bytes_of_its_export(command, photo, samples):
    Image.fromarray(photo).save("photo.png")
    Path("broken.png").write_bytes(b"\x89PNG\r\n")
    line = [samples / "ui", "photo.png", "--pixel-format", "rgb565", "--budget", "5k"]
    (exported,) = command("export", *line, "-o", "out", "--json").records
    outcome = command("compare", *line, "broken.png", "-o", "page.html", "--json")
    assert "broken.png" in outcome.error
    sheet = [record["sheet"] for record in outcome.records if "error" not in record]
    assert [(each["scheme"], each["vqembed_bytes"], each["raw_bytes"]) for each in sheet] == [
        (each["scheme"], each["file_bytes"], each["raw_bytes"]) for each in exported["pictures"]
    ]
    text = Path("page.html").read_text("utf-8")
    assert text.count('class="version tile"') == len(sheet) and "<section" not in text
    assert f"<b>{exported['picture_bytes'] + exported['decoder_bytes']:,}</b>" in text


def test_a_manifest_is_shown_as_the_panel_will_and_heavy_pictures_become_previews(
    command, photo, monkeypatch
):
    Image.fromarray(photo).save("photo.png")
    Path("set.toml").write_text('[[pictures]]\nfiles = "*.png"\nname = "<b>x"\npixel_format = "gray2"')

    def shown():
        outcome = command("compare", "--manifest", "set.toml", "-o", "page.html")
        assert "--dither or --diffuse" in outcome.stderr
        text = Path("page.html").read_text("utf-8")
        assert "<b>x" not in text
        return text, base64.b64decode(re.search(r'base64,([^"]*)', text)[1])

    text, file = shown()
    assert np.array_equal(
        pixels_of(file)[..., 0], vqembed.from_panel(vqembed.to_panel(photo, "gray2"), "gray2", 64, 64)
    )
    monkeypatch.setattr(tiles, "MOST_IMAGE_BYTES", 0)
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (480, 480), np.uint8)).save("photo.png")
    text, file = shown()
    assert "only previews" in text and pixels_of(file).shape[:2] == (160, 160)
    assert "would replace the input" in command("compare", "--manifest", "set.toml", "-o", "set.toml").error
