"""The promises of `palette`, and how `auto` and `smallest` choose."""

import itertools
import warnings

import numpy as np
import pytest
from PIL import Image, ImageDraw

import vqembed
from vqembed import VqeError
from vqembed.display.reduction import count_colors
from vqembed.pixels import fringe_of, with_channels

PANELS = [None, "rgb565", "rgb444"]


def drawn(seed, size=56, colors=None):
    """Anti-aliased discs on a clear ground."""
    chance = np.random.default_rng(seed)
    picture = Image.new("RGBA", (4 * size, 4 * size))
    for number in range(6):
        x, y, radius = *chance.integers(size, 3 * size, 2), chance.integers(size // 3, size)
        color = colors[number % len(colors)] if colors else (*chance.integers(0, 256, 3), 255)
        ImageDraw.Draw(picture).ellipse([x - radius, y - radius, x + radius, y + radius], color)
    return np.array(picture.resize((size, size), Image.Resampling.BOX))


def shown(pixels, panel):
    """Over black and over white, by the code that the C decoder is checked against."""
    panel, (height, width) = panel or "rgb888", pixels.shape[:2]
    grounds = [vqembed.to_panel(np.full((height, width), level, np.uint8), panel) for level in (0, 255)]
    frames = [vqembed.to_panel(with_channels(pixels, 4), panel, blend_over=ground) for ground in grounds]
    return np.array([vqembed.from_panel(frame, panel, width, height) for frame in frames], int)


def kept(pixels, panel):
    return vqembed.decode(vqembed.encode(pixels, scheme="exact", pixel_format=panel))


def psnr(pixels, data, panel):
    error = shown(kept(pixels, panel), panel) - shown(vqembed.decode(data), panel)
    return 10 * np.log10(255**2 / max(np.mean(error**2), 1e-9))


def palette(pixels, panel="rgb565", **options):
    return vqembed.encode(pixels, scheme="palette", pixel_format=panel, **options)


@pytest.mark.parametrize("panel", PANELS)
@pytest.mark.parametrize("seed", range(3))
def test_the_default_keeps_its_promises(seed, panel):
    pixels = kept(drawn(seed), panel)
    data = palette(pixels, panel)
    decoded = vqembed.decode(data)
    assert vqembed.info(data).scheme == "exact"
    assert len(data) < len(vqembed.encode(pixels, scheme="exact"))
    assert psnr(pixels, data, panel) >= 40
    assert np.abs(shown(pixels, panel) - shown(decoded, panel)).max() <= 32
    for alpha in (0, 255):
        assert (decoded[pixels[..., 3] == alpha, 3] == alpha).all()
    colors, counts = np.unique(pixels[pixels[..., 3] == 255], axis=0, return_counts=True)
    for flat in colors[counts > 150]:
        assert (decoded[(pixels == flat).all(axis=2)] == flat).all()


def test_a_turned_picture_gets_no_outline():
    pixels = drawn(0, colors=[(255, 255, 255, 255), (250, 200, 0, 255)])
    pixels[pixels[..., 3] == 0, :3] = 255, 230, 120
    decoded = vqembed.decode(palette(pixels, None))
    is_opaque = np.dstack([pixels[..., 0], 255 * (pixels[..., 3] == 255).astype(np.uint8)])
    assert np.abs(decoded.astype(int) - pixels)[fringe_of(is_opaque), :3].max() <= 32


@pytest.mark.parametrize("panel", PANELS[:2])
def test_a_gradient_gets_no_new_bands(panel):
    rows, columns = np.mgrid[:48, :64]
    pixels = np.dstack([40 + 2 * columns, 60 + rows + columns, 200 - 2 * rows]).astype(np.uint8)
    assert np.array_equal(vqembed.decode(palette(pixels, panel)), kept(pixels, panel))


def test_an_edge_between_similar_colours_keeps_its_anti_aliasing():
    picture = Image.new("L", (512, 512), 100)
    ImageDraw.Draw(picture).ellipse([40, 40, 470, 470], 124)
    pixels = np.array(picture.resize((64, 64), Image.Resampling.BOX))
    decoded = vqembed.decode(palette(pixels, None))
    assert len(np.unique(pixels)) > 16 > len(np.unique(decoded))
    assert not np.isin(decoded[(pixels > 106) & (pixels < 118)], (100, 124)).any()


@pytest.mark.parametrize("scheme", ["palette", "smallest", "auto"])
def test_sixteen_colours_stay_exact(scheme):
    pixels = np.random.default_rng(0).integers(100, 116, (40, 40), np.uint8)
    assert np.array_equal(vqembed.decode(vqembed.encode(pixels, scheme=scheme)), pixels)


def test_a_picture_that_needs_more_than_256_colours_still_shrinks(astronaut):
    pixels = astronaut[60:160, 160:260]
    data = palette(pixels, None)
    assert len(data) < 0.9 * len(vqembed.encode(pixels, scheme="exact")) and psnr(pixels, data, None) >= 40


def test_quality_psnr_and_size_steer_it():
    pixels = drawn(3)
    sizes = [len(palette(pixels, quality=quality)) for quality in (10, 50, 75, 95)]
    assert sizes == sorted(set(sizes))
    assert 46 <= psnr(pixels, palette(pixels, psnr=46), "rgb565") < 48
    assert sizes[0] < len(palette(pixels, max_bytes=sizes[1] + 20)) <= sizes[1] + 20
    with pytest.raises(VqeError, match="max_bytes=40 is out of reach"):
        palette(pixels, max_bytes=40)


@pytest.mark.parametrize("scheme", ["auto", "smallest"])
def test_an_icon_is_never_below_40_db(scheme, astronaut):
    for pixels in (astronaut[100:148, 200:248], astronaut[::32, ::32], drawn(4)):
        assert psnr(pixels, vqembed.encode(pixels, scheme=scheme, pixel_format="rgb565"), "rgb565") >= 40


def test_smallest_is_no_larger_than_any_of_the_three_and_no_worse_than_msvq(astronaut):
    for pixels, stored in [(drawn(5, 96), "exact"), (astronaut[60:140, 160:240], "msvq")]:
        names = ("smallest", "exact", "palette", "msvq")
        smallest, *others = (vqembed.encode(pixels, scheme=name, pixel_format="rgb565") for name in names)
        assert len(smallest) <= min(map(len, others)) and vqembed.info(smallest).scheme == stored
        assert psnr(pixels, smallest, "rgb565") >= min(40, psnr(pixels, others[-1], "rgb565"))


def test_smallest_counts_the_decoders(command, astronaut):
    Image.fromarray(astronaut[60:140, 160:240]).save("photo.png")
    Image.fromarray(drawn(5)).save("icon.png")
    flags = ("--scheme", "smallest", "--pixel-format", "rgb565", "-o", "out", "--json")
    pictures = command("export", "photo.png", "icon.png", *flags).records[0]["pictures"]
    assert [(each["scheme"], each["exact"]) for each in pictures] == [("exact", False)] * 2


@pytest.mark.parametrize("scheme", ["palette", "smallest"])
def test_an_animation_in_one_palette_does_not_flicker(scheme):
    frames = [np.hstack([drawn(0, 32), drawn(seed, 32)]) for seed in (1, 2, 3)]
    data = vqembed.encode_animation(frames, scheme=scheme, pixel_format="rgb565")
    assert len(data) < 0.9 * len(vqembed.encode_animation(frames, scheme="exact", pixel_format="rgb565"))
    if scheme == "palette":
        first, *others = vqembed.decode_animation(data).frames
        assert all(np.array_equal(first[:, :31], each[:, :31]) for each in others)


def test_an_animation_shrinks_though_none_of_its_colours_can_merge():
    """Every shade of the grainy stripes is also in a gradient, where it may not move."""
    shades = np.random.default_rng(0).integers(0, 3, (4, 64, 64)) + 7 * np.arange(64) % 18
    shades[:, :44] = (np.arange(64) // 3).clip(max=19)
    frames = (60 + 4 * shades).astype(np.uint8)
    data = vqembed.encode_animation(list(frames), scheme="palette")
    decoded = np.array(vqembed.decode_animation(data).frames)
    assert np.array_equal(decoded[:, :40], frames[:, :40])
    assert np.mean((decoded.astype(int) - frames) ** 2) <= 255**2 / 10**4
    assert len(data) < 0.8 * len(vqembed.encode_animation(list(frames), scheme="exact"))


def test_a_sprite_leaves_no_trail_on_a_gradient():
    ground = np.add.outer(np.arange(40), 2 * np.arange(80)).astype(np.uint8)
    frames = np.array([ground] * 4)
    for number, frame in enumerate(frames[:3]):
        sprite = np.random.default_rng(number).integers(0, 256, (16, 16))
        frame[12:28, 8 + 20 * number : 24 + 20 * number] = sprite
    decoded = vqembed.decode_animation(vqembed.encode_animation(list(frames), scheme="palette")).frames
    assert not np.array_equal(decoded[0], frames[0])
    assert np.abs(decoded[-1].astype(int) - ground).max() <= 1


@pytest.mark.parametrize("dithering", ["dither", "diffuse"])
def test_a_dither_keeps_to_the_colours_and_gives_their_mean(dithering):
    pixels = np.linspace(0, 255, 64).astype(np.uint8)[np.newaxis].repeat(32, 0)
    plain, mixed = (
        vqembed.decode(vqembed.encode(pixels, pixel_format="rgb565", colors=4, **{dithering: value}))
        for value in (False, True)
    )
    errors = [
        np.abs((each.astype(int) - pixels).reshape(32, 16, 4).mean(axis=(0, 2)))[3:-3].mean()
        for each in (plain, mixed)
    ]
    assert count_colors(mixed) == 4 and errors[1] < errors[0] / 2


OPTIONS = {
    "quality": 30,
    "psnr": 45,
    "max_bytes": 420,
    "colors": 6,
    "dither": True,
    "diffuse": True,
    "chroma": "444",
    "tune": "psnr",
    "restart_rows": 1,
    "effort": 1,
}


@pytest.mark.parametrize("scheme", ["auto", "smallest", "palette", "exact", "msvq"])
def test_no_pair_of_options_drops_a_promise(scheme):
    """Each pair is refused, or does what both say, or says which had no effect."""
    pixels, accepted = drawn(6, 32), 0
    for pair in itertools.combinations(OPTIONS.items(), 2):
        options = dict(pair)
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            try:
                data = vqembed.encode(pixels, scheme=scheme, pixel_format="rgb565", **options)
            except VqeError:
                continue
        accepted, facts = accepted + 1, vqembed.info(data)
        assert len(data) <= options.get("max_bytes", len(data)), options
        assert count_colors(vqembed.decode(data)) <= options.get("colors", 257), options
        assert facts.settings["restart_rows"] == options.get("restart_rows", 0), options
        if "psnr" in options and facts.scheme == "exact" and not options.keys() & {"dither", "diffuse"}:
            assert psnr(pixels, data, "rgb565") >= 45, options
        if facts.scheme == "msvq" and "chroma" in options:
            assert facts.color == "4:4:4", options
        ignored = (
            options.keys() & {"quality", "chroma", "tune"} if options.keys() & {"colors", "diffuse"} else ()
        )
        assert [name for name in ignored if f"{name} had no effect" not in str(said[0].message)] == []
    assert accepted >= 7


def test_a_dither_and_a_psnr_that_are_dropped_give_warnings(astronaut):
    with pytest.warns(UserWarning, match="cannot store a dither"):
        vqembed.encode(astronaut[:96, :96], pixel_format="rgb565", dither=True)
    with pytest.warns(UserWarning, match="it is diffused, so psnr had no effect"):
        vqembed.encode(astronaut[:96, :96], pixel_format="gray1", diffuse=True, psnr=40)


def test_the_commands_say_what_had_no_effect_and_refuse_what_is_out_of_reach(command, samples):
    flags = ("--pixel-format", "rgb565", "--colors", "2", "-o", "out")
    for name in ("encode", "export"):
        (note,) = command(name, samples / "ui", *flags, "--quality", "50").stderr.splitlines()
        assert "more: it stays exact since its colours are fixed, so quality had no effect" in note
    refused = command("encode", samples / "ui/sun.png", *flags, "--psnr", "45")
    assert refused.status == 1 and "psnr=45 is out of reach: in 2 colours" in refused.stderr
