"""`auto`: the choice of a scheme for a picture and for a folder, and what the commands say of it."""

import numpy as np
import pytest
from PIL import Image

import vqembed
from vqembed import VqeError, share_budget


def scheme_of(data):
    return vqembed.info(data).scheme


@pytest.fixture(scope="module")
def photo(astronaut):
    return astronaut[::4, ::4]


@pytest.fixture(scope="module")
def icon(samples):
    return vqembed.read_image(samples / "ui/sun.png")


def test_a_pixel_format_makes_auto_the_default(photo, icon):
    assert [scheme_of(vqembed.encode(each, pixel_format="rgb565")) for each in (photo, icon)] == [
        "msvq",
        "exact",
    ]
    assert [scheme_of(vqembed.encode(each, scheme="auto")) for each in (photo, icon)] == ["msvq", "exact"]
    assert vqembed.encode(icon) == vqembed.encode(icon, scheme="msvq")


def test_sixteen_colours_are_exact_however_small_msvq_would_be(photo):
    posterized = (photo[..., 1] >> 4) * 17
    assert len(vqembed.encode(posterized, quality=1)) < len(vqembed.encode(posterized, scheme="exact")) / 5
    with pytest.warns(UserWarning, match="so few colours, so quality had no effect"):
        data = vqembed.encode(posterized, scheme="auto", quality=1)
    assert np.array_equal(vqembed.decode(data), posterized)
    with pytest.raises(VqeError, match=r"max_bytes=300 is out of reach.* exact, in \d+ bytes"):
        vqembed.encode(posterized, scheme="auto", max_bytes=300)


@pytest.mark.parametrize("dither", [False, True])
@pytest.mark.parametrize("alpha", [False, True])
def test_a_one_bit_panel_gets_no_specks(dither, alpha, photo):
    pixels = np.dstack([photo, photo[..., 0] | 1]) if alpha else photo
    decoded = vqembed.decode(vqembed.encode(pixels, pixel_format="gray1", dither=dither))
    wanted = vqembed.to_panel(pixels, "gray1", dither=dither)
    assert vqembed.to_panel(decoded, "gray1") == vqembed.to_panel(decoded, "gray1", dither=True) == wanted


def test_max_bytes_gives_the_exact_picture_if_it_fits(photo):
    size = len(vqembed.encode(photo, scheme="exact"))
    assert scheme_of(vqembed.encode(photo, scheme="auto", max_bytes=size)) == "exact"
    lossy = vqembed.encode(photo, scheme="auto", max_bytes=3000)
    assert scheme_of(lossy) == "msvq"
    assert 2900 <= len(lossy) <= 3000


def test_a_psnr_is_met_by_whichever_scheme_can(photo):
    assert vqembed.encode(photo, scheme="auto", psnr=33) == vqembed.encode(photo, psnr=33)
    assert scheme_of(vqembed.encode(photo, scheme="auto", psnr=99)) == "exact"


def test_a_gray_panel_gets_a_gray_file(photo):
    assert vqembed.info(vqembed.encode(photo, pixel_format="gray8")).color == "gray"


def test_bad_arguments_name_their_cause(icon, photo):
    for options, cause in (
        ({"pixel_format": "rgb"}, "pixel_format must be one of"),
        ({"pixel_format": "rgb", "scheme": "vq"}, "pixel_format must be one of"),
        ({"scheme": "auto", "quality": 5, "psnr": 30}, "exclude each other"),
        ({"scheme": "auto", "index_coder": "soc"}, "scheme auto has no option"),
        ({"scheme": "exact", "quality": 5}, "scheme exact has no option"),
        ({"scheme": "atuo"}, "unknown scheme 'atuo': choose from auto, "),
        ({"scheme": "auto", "codebook": vqembed.train(photo, scheme="vq", size=16)}, "wrong codebook"),
    ):
        with pytest.raises(VqeError, match=cause):
            vqembed.encode(icon, **options)


def test_a_budget_keeps_the_icon_exact_and_gives_the_rest_to_the_photo(photo, icon):
    files = share_budget([icon, photo], 4000, pixel_format="rgb565")
    assert list(map(scheme_of, files)) == ["exact", "msvq"]
    assert 3900 <= sum(map(len, files)) <= 4000
    assert list(map(scheme_of, share_budget([icon, photo], 40_000, pixel_format="rgb565"))) == ["exact"] * 2


def listed(outcome):
    return {picture["name"]: picture for picture in outcome.records[0]["pictures"]}


def test_small_pictures_do_not_bring_in_the_lossy_decoder(command, tmp_path, astronaut):
    Image.fromarray(astronaut[100:170, 200:270]).save(tmp_path / "small.png")
    Image.fromarray(astronaut[:200]).save(tmp_path / "large.png")
    flags = ("--pixel-format", "rgb565", "-o", "out", "--json")
    assert scheme_of(vqembed.encode(tmp_path / "small.png", pixel_format="rgb565")) == "msvq"
    assert listed(command("export", "small.png", *flags))["small"]["scheme"] == "exact"
    assert not (tmp_path / "out/vqe_msvq.c").exists()
    assert listed(command("export", "small.png", "large.png", *flags))["small"]["scheme"] == "msvq"
    (tmp_path / "given.vqe").write_bytes(vqembed.encode(astronaut[:16, :16]))
    assert listed(command("export", "small.png", "given.vqe", *flags))["small"]["scheme"] == "msvq"


def test_a_decoder_that_lvgl_links_anyway_is_not_avoided(command, tmp_path, astronaut):
    Image.fromarray(astronaut[60:180, 160:280]).save(tmp_path / "photo.png")
    Image.new("L", (8, 8)).save(tmp_path / "icon.png")
    flags = ("photo.png", "icon.png", "--pixel-format", "rgb565", "--lvgl", "-o", "out", "--json")
    assert listed(command("export", *flags))["photo"]["scheme"] == "msvq"


def test_export_lists_each_scheme_and_how_true_it_is(command, samples, astronaut):
    arguments = ("export", samples / "ui/wifi.png", samples / "astronaut.png", "--pixel-format", "rgb565")
    pictures = listed(command(*arguments, "-o", "out", "--json"))
    photo, icon = pictures["astronaut"], pictures["wifi"]
    decoded = vqembed.decode(vqembed.encode(astronaut, pixel_format="rgb565"))
    assert photo["psnr"] == pytest.approx(vqembed.metrics.psnr(astronaut, decoded))
    assert (photo["exact"], icon["exact"], icon["psnr"], icon["raw_bytes"]) == (
        False,
        True,
        None,
        32 * 32 * 3,
    )
    lines = command(*arguments, "-o", "out").stdout.splitlines()
    assert lines[0].split() == ["name", "size", "scheme", "raw", "bytes", "quality"]
    assert lines[1].split() == [
        "pictures_wifi",
        "32x32",
        "exact",
        "3,072",
        str(icon["file_bytes"]),
        "lossless",
    ]
    assert lines[2].endswith(f"msvq    524,288  {photo['file_bytes']:,}  {photo['psnr']:.1f} dB")


def test_the_psnr_that_was_asked_is_the_one_that_is_listed(command, samples):
    flags = ("--animate", "--pixel-format", "rgb565", "--psnr", "42", "-o", "out", "--json")
    assert listed(command("export", samples / "animations/spinner.gif", *flags))["spinner"]["psnr"] >= 42


def test_fewer_colours_are_not_called_exact(command, samples):
    flags = ("--scheme", "exact", "--colors", "4", "-o", "out", "--json")
    assert listed(command("export", samples / "ui/rain.png", *flags))["rain"]["exact"] is False


def test_the_raw_size_is_that_of_the_panel(command, samples):
    flags = ("--resize", "128x64", "--resize-mode", "fill", "--pixel-format", "ssd1306", "-o", "out")
    assert "against 1,024 uncompressed" in command("export", samples / "camera.png", *flags).stdout


@pytest.mark.parametrize("name", ["encode", "export"])
def test_the_default_scheme_points_to_auto_once_and_only_where_it_pays(name, command, samples):
    icons = [samples / "ui/battery.png", samples / "ui/sun.png"]
    (note,) = command(name, *icons, "-o", "out").stderr.splitlines()
    assert "with --scheme auto" in note
    assert command(name, *icons, "--scheme", "msvq", "-o", "out").stderr == ""
    assert command(name, samples / "camera.png", "-o", "photo").stderr == ""


@pytest.mark.parametrize("name", ["encode", "export"])
def test_a_dither_that_is_not_stored_gets_a_note(name, command, samples):
    flags = ("--pixel-format", "rgb565", "--dither", "-o", "out")
    assert "vqe_enable_dither" in command(name, samples / "astronaut.png", *flags).stderr


def test_tables_alone_have_room_for_any_picture_of_the_screen(command, tmp_path, astronaut):
    assert command("export", "--tables-only", "--pixel-format", "rgb565", "-o", "out").status == 0
    assert {"vqe_exact.c", "vqe_msvq.c"} <= {path.name for path in (tmp_path / "out").iterdir()}

    def work_size(folder):
        return int((tmp_path / folder / "pictures.h").read_text().split("PICTURES_WORK_SIZE ")[1].split()[0])

    pictures = [astronaut[:60, :width, channels] for width in (90, 250, 320) for channels in (1, slice(3))]
    vqembed.firmware.export([("p", vqembed.encode(each, scheme="exact")) for each in pictures], "some")
    assert work_size("some") <= work_size("out")


def test_compare_shows_auto_first_as_the_panel_shows_it(command, samples):
    flags = ("--pixel-format", "rgb565", "-o", "page.html", "--json")
    version = command("compare", samples / "ui/sun.png", *flags).records[0]["versions"][0]
    assert list(version["schemes"]) == ["auto", "msvq", "exact"]
    assert version["schemes"]["exact"]["psnr"] is None
    assert not version["png_is_better"]
