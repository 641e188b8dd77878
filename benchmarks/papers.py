"""Prints the five papers' main tables as Markdown: our value, then the published one in brackets.

python -m benchmarks.papers FOLDER

FOLDER holds the classic 512×512 gray pictures, each under its usual name, in any format.
"""

from __future__ import annotations

import io
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import click
import numpy as np
from PIL import Image

import vqembed
from vqembed import Codebook, metrics
from vqembed.bitstream import container
from vqembed.pixels import Pixels, to_gray
from vqembed.schemes.papers import hybrid
from vqembed.training import mrvq as mrvq_training
from vqembed.training import vq as vq_training

from .common import table, target

PUBLISHED = json.loads(Path(__file__).with_name("papers_published.json").read_text("utf-8"))

# Chuang et al. and Hu et al. share their pictures and sizes. Lena is left out of every paper's set.
HU_TRAINING = ("airplane", "boat", "goldhill", "toys")
HU_PICTURES = tuple(PUBLISHED["hu"]["vq_psnr"])
HU_SIZES = (16, 32, 64, 128, 256)
THRESHOLDS = tuple(range(0, 301, 50))

LIU_TRAINING = ("zelda", "airplane", "peppers")
LIU_PICTURES = tuple(PUBLISHED["liu"]["256"])
LIU_CODERS = ("soc", "ctas-isoc", "pipca-m1", "pipca-m2")
WIDEST_SEARCH = 32  # The paper states no limit.

NAMES = sorted({*HU_TRAINING, *HU_PICTURES, *LIU_TRAINING, *LIU_PICTURES, *PUBLISHED["multilevel"]["256"]})

Pictures = Mapping[str, Pixels]


@dataclass
class Coded:
    """A picture's round trip through a real file."""

    original: Pixels
    data: bytes
    decoded: Pixels

    @property
    def bpp(self) -> float:
        return 8 * len(self.data) / self.original.size

    @property
    def payload_bpp(self) -> float:
        return 8 * (len(self.data) - container.HEADER_SIZE) / self.original.size

    @property
    def psnr(self) -> float:
        return metrics.psnr(self.original, self.decoded)

    @property
    def one_sided_psnr(self) -> float:
        """As after a subtraction that stops at 0: pixels that came out too bright count as right."""
        return metrics.psnr(self.original, np.minimum(self.original, self.decoded))

    @property
    def ssim(self) -> float:
        return metrics.ssim(self.original, self.decoded)


def code(picture: Pixels, codebook: Codebook | None = None, **options: Any) -> Coded:
    data = vqembed.encode(picture, codebook=codebook, **options)
    return Coded(picture, data, vqembed.decode(data, codebook=codebook))


def code_jpeg_2000(picture: Pixels, bpp: float) -> Coded:
    """OpenJPEG's bare code stream, with the 9/7 wavelet."""
    file = io.BytesIO()
    Image.fromarray(picture).save(file, "JPEG2000", quality_layers=[8 / bpp], irreversible=True, no_jp2=True)
    return Coded(picture, file.getvalue(), np.asarray(Image.open(file)))


def train(pictures: Pictures, names: Iterable[str], scheme: str, size: int, init: str = "random") -> Codebook:
    return vqembed.train([pictures[name] for name in names], scheme=scheme, size=size, init=init)


def halved(picture: Pixels) -> Pixels:
    return np.asarray(Image.fromarray(picture).reduce(2))


def enlarged_from_128(picture: Pixels) -> Pixels:
    bicubic = Image.Resampling.BICUBIC
    return np.asarray(Image.fromarray(picture).resize((128, 128), bicubic).resize((256, 256), bicubic))


def beside(ours: Iterable[float], published: Iterable[float], digits: int | Sequence[int]) -> list[str]:
    pairs = list(zip(ours, published, strict=True))
    places = [digits] * len(pairs) if isinstance(digits, int) else digits
    return [f"{our:.{n}f} ({their:.{n}f})" for (our, their), n in zip(pairs, places, strict=True)]


def mean_row(rows: Mapping[str, Sequence[float]]) -> list[float]:
    return list(np.mean(list(rows.values()), axis=0))


def rows_with_mean(
    ours: Mapping[str, Sequence[float]], published: Mapping[str, Sequence[float]], digits: int | Sequence[int]
) -> list[list[str]]:
    rows = [[name, *beside(ours[name], published[name], digits)] for name in published]
    return [*rows, ["mean", *beside(mean_row(ours), mean_row(published), digits)]]


def hu(pictures: Pictures) -> Iterator[str]:
    yield "### Hu et al.: VQ and the hybrid scheme\n"
    published, books = PUBLISHED["hu"], [train(pictures, HU_TRAINING, "vq", size) for size in HU_SIZES]

    def by_size(measure: Callable[[Pixels, Codebook], float]) -> dict[str, list[float]]:
        return {name: [measure(pictures[name], book) for book in books] for name in HU_PICTURES}

    def mean_percent(picture: Pixels, book: Codebook) -> float:
        codewords = book.arrays["codewords"]
        return 100 * float(np.mean(hybrid.choose(picture, codewords) >= len(codewords)))

    headings = [f"N={size}" for size in HU_SIZES]
    ours = {
        "vq_psnr": by_size(lambda picture, book: code(picture, book, scheme="vq").psnr),
        "hybrid_psnr": by_size(lambda picture, book: code(picture, book, scheme="hybrid").psnr),
        "vq_ssim": by_size(lambda picture, book: code(picture, book, scheme="vq").ssim),
        "hybrid_ssim": by_size(lambda picture, book: code(picture, book, scheme="hybrid").ssim),
        "mean_percent": by_size(mean_percent),
    }
    for key, title in [("vq_psnr", "Table 1: `vq`, dB."), ("hybrid_psnr", "Table 2: `hybrid`, dB.")]:
        yield table(title, ["picture", *headings], rows_with_mean(ours[key], published[key], 2))

    means = [
        ("vq_ssim", "`vq`, SSIM", 3),
        ("hybrid_ssim", "`hybrid`, SSIM", 3),
        ("mean_percent", "% means", 1),
    ]
    rows = [[label, *beside(mean_row(ours[key]), mean_row(published[key]), n)] for key, label, n in means]
    yield table("Tables 1 to 3: means over the pictures.", ["", *headings], rows)

    def real_rates(form: str) -> list[float]:
        return mean_row(by_size(lambda picture, book: code(picture, book, scheme="hybrid", form=form).bpp))

    def rates_as_the_paper_counts(form: str) -> list[float]:
        """Each picture has Huffman codes of its own, and they are free."""

        def rate(picture: Pixels, book: Codebook) -> float:
            own = vq_training.with_tables(book.arrays["codewords"], [picture])
            return code(picture, own, scheme="hybrid", form=form).payload_bpp

        return mean_row(by_size(rate))

    rates, theirs = {form: real_rates(form) for form in hybrid.FORMS}, published["hybrid_bpp"]
    rows = [[form, *beside(rates[form], theirs[form], 3)] for form in rates]
    for form in ("pm-hc", "pm-ts3"):
        rows.append(
            [f"{form}, as the paper counts", *beside(rates_as_the_paper_counts(form), theirs[form], 3)]
        )
    yield table("Table 4: mean bits per pixel. The published means include Lena.", ["form", *headings], rows)

    gap = min(
        ours[key][name][-1] - published[key][name][-1]
        for key, name in product(("vq_psnr", "hybrid_psnr"), ("airplane", "goldhill", "peppers"))
    )
    text = "at N=256, no more than 0.3 dB below the paper on airplane, goldhill and peppers"
    yield target(text, f"{gap:+.2f} dB at worst", gap >= -0.3)
    yield target("PM-TS3 at most 0.41 bpp", f"{rates['pm-ts3'][-1]:.3f}", rates["pm-ts3"][-1] <= 0.41)


def chuang(pictures: Pictures) -> Iterator[str]:
    yield "### Chuang et al.: mean-removed VQ\n"
    published = PUBLISHED["chuang"]
    books = {size: train(pictures, HU_TRAINING, "mrvq", size) for size in HU_SIZES}

    def mean_of(measure: str, size: int, **options: Any) -> float:
        results = [code(pictures[name], books[size], scheme="mrvq", **options) for name in HU_PICTURES]
        return float(np.mean([getattr(result, measure) for result in results]))

    def as_the_paper_counts(threshold: int) -> float:
        """Each picture has Huffman codes of its own, and they are free."""
        rates = []
        for name in HU_PICTURES:
            own = mrvq_training.with_tables(books[256].arrays["codewords"], [pictures[name]], [threshold])
            rates.append(code(pictures[name], own, scheme="mrvq", threshold=threshold).payload_bpp)
        return float(np.mean(rates))

    plain = {
        name: [code(pictures[name], book, scheme="mrvq").psnr for book in books.values()]
        for name in HU_PICTURES
    }
    headings = ["picture", *(f"N={size}" for size in HU_SIZES)]
    yield table("Table 2: plain `mrvq`, dB.", headings, rows_with_mean(plain, published["mrvq_psnr"], 2))

    for key, title, measure, form, digits in [
        ("improved_psnr", "Table 3: `improved`, mean dB.", "psnr", "improved", 2),
        ("improved_raw_bpp", "Table 4: `improved-raw`, mean bits per pixel.", "bpp", "improved-raw", 3),
        ("improved_bpp", "Table 5: `improved`, mean bits per pixel.", "bpp", "improved", 3),
    ]:
        rows = []
        for size in HU_SIZES:
            ours = [mean_of(measure, size, form=form, threshold=threshold) for threshold in THRESHOLDS]
            rows.append([size, *beside(ours, published[key][str(size)], digits)])
        if key == "improved_bpp":
            ours = [as_the_paper_counts(threshold) for threshold in THRESHOLDS]
            rows.append(["256, as the paper counts", *beside(ours, published[key]["256"], digits)])
        headings = ["N", *(f"TH={threshold}" for threshold in THRESHOLDS)]
        yield table(f"{title} The published means include Lena.", headings, rows)

    saving = 1 - mean_of("bpp", 256, threshold=300) / mean_of("bpp", 256)
    loss = mean_of("psnr", 256) - mean_of("psnr", 256, threshold=300)
    text = "at N=256 and TH=300, at least 40% smaller than plain for at most 0.6 dB"
    yield target(text, f"{saving:.1%} for {loss:.2f} dB", saving >= 0.4 and loss <= 0.6)


def minmax(pictures: Pictures) -> Iterator[str]:
    yield "### Vimala: initial codebooks\n"
    columns = list(product((512, 1024), ("scg", "cbef", "hdcbg")))
    ours = {
        name: [
            code(halved(pictures[name]), scheme="multilevel", level="raw", size=size, init=init).psnr
            for size, init in columns
        ]
        for name in PUBLISHED["minmax"]
    }
    headings = ["picture", *(f"{init}, N={size}" for size, init in columns)]
    yield table("Table 1: dB after k-means.", headings, rows_with_mean(ours, PUBLISHED["minmax"], 2))


def multilevel(pictures: Pictures) -> Iterator[str]:
    yield "### Vimala et al.: the multilevel scheme\n"
    stages = [("raw", "fixed"), ("mmse", "fixed"), ("interpolated", "fixed"), ("interpolated", "soc4")]
    quality_rows, rate_rows = [], []
    for size, published in PUBLISHED["multilevel"].items():
        options: dict[str, Any] = {"scheme": "multilevel", "size": int(size)}
        figures = {}
        for name in published:
            picture = halved(pictures[name])
            as_paper = [
                code(picture, level=level, index_coder=coder, distance="l1", paper_order=True, **options)
                for level, coder in stages
            ]
            figures[name] = [
                *(figure for result in as_paper for figure in (result.psnr, result.bpp)),
                code(picture, distance="l1", **options).psnr,
                code(picture, **options).psnr,
                # The paper counts neither a header nor the flag of each block.
                as_paper[-1].payload_bpp - 1 / 16,
            ]
        *ours, chosen_late, by_default, uncounted = mean_row(figures)
        theirs = mean_row(published)
        quality_rows.append(
            [size, *beside(ours[:6:2], theirs[:6:2], 2), f"{chosen_late:.2f}", f"{by_default:.2f}"]
        )
        rate_rows.append([size, *beside([*ours[1::2], uncounted], [*theirs[1::2], theirs[-1]], 2)])

    names = ", ".join(PUBLISHED["multilevel"]["256"])
    levels = ["N", "raw", "mmse", "interpolated"]
    yield table(
        f"Table II: mean dB over {names}, with L1 and the paper's order. The last two columns are the "
        "interpolated level with indices chosen after packing.",
        [*levels, "chosen after, L1", "chosen after, L2 (default)"],
        quality_rows,
    )
    yield table("Table II: mean bits per pixel.", [*levels, "with soc4", "as the paper counts"], rate_rows)
    yield multilevel_gaps(pictures)


def multilevel_gaps(pictures: Pictures) -> str:
    """Show how far each picture is from the paper, and how far under two guesses at the cause."""
    options: dict[str, Any] = {"scheme": "multilevel", "level": "raw", "distance": "l1", "paper_order": True}
    rows = []
    for name in PUBLISHED["multilevel"]["256"]:
        gaps = []
        for size, published in PUBLISHED["multilevel"].items():
            plain = code(halved(pictures[name]), size=int(size), **options)
            enlarged = code(enlarged_from_128(pictures[name]), size=int(size), **options)
            ours = np.array([plain.psnr, plain.one_sided_psnr, enlarged.one_sided_psnr])
            gaps.append(ours - published[name][0])
        rows.append([name, *(f"{min(each):+.2f} to {max(each):+.2f}" for each in np.transpose(gaps))])
    return table(
        "Table II at the raw level: our dB minus the paper's, as the range over the five sizes.",
        ["picture", "as measured", "one-sided errors", "one-sided, and enlarged from 128×128"],
        rows,
    )


def code_indices(picture: Pixels, book: Codebook, coder: str) -> Coded:
    radius = WIDEST_SEARCH if coder == "ctas-isoc" else None
    return code(picture, book, scheme="vq", index_coder=coder, search_radius=radius)


def liu(pictures: Pictures) -> Iterator[str]:
    yield "### Liu et al.: index coders and JPEG 2000\n"
    ours: dict[str, dict[str, list[float]]] = {}
    in_order = True
    for size in PUBLISHED["liu"]:
        book = train(pictures, LIU_TRAINING, "vq", int(size), "uniform")
        ours[size], fixed = {}, []
        for name in LIU_PICTURES:
            picture = pictures[name]
            results = [code_indices(picture, book, coder) for coder in LIU_CODERS]
            fixed.append(code(picture, book, scheme="vq").bpp)
            ours[size][name] = [
                *(result.bpp for result in results),
                results[-1].psnr,
                code_jpeg_2000(picture, results[-1].bpp).psnr,
            ]
        in_order &= all(
            a > b for a, b in pairwise([float(np.mean(fixed)), *mean_row(ours[size])[: len(LIU_CODERS)]])
        )

    headings = [*LIU_CODERS, "VQ, dB", "JPEG 2000, dB"]
    digits = [3, 3, 3, 3, 2, 2]
    yield table(
        "Tables 3 and 6: N=256. Index coders in bits per pixel; JPEG 2000 has the bytes of `pipca-m2`.",
        ["picture", *headings],
        rows_with_mean(ours["256"], PUBLISHED["liu"]["256"], digits),
    )
    rows = [[size, *beside(mean_row(ours[size]), mean_row(PUBLISHED["liu"][size]), digits)] for size in ours]
    yield table("Tables 2 to 4 and 6: means over the same pictures.", ["N", *headings], rows)
    yield liu_starts(pictures)

    published = PUBLISHED["liu_splitting"]
    books = [train(pictures, LIU_TRAINING, "vq", int(size), "split") for size in ours]
    split = {name: [code(pictures[name], book, scheme="vq").psnr for book in books] for name in published}
    headings = ["picture", *(f"N={size}" for size in ours)]
    yield table("Table 7: dB with a codebook by splitting.", headings, rows_with_mean(split, published, 2))
    text = f"at each N, mean size falls from fixed through {', '.join(LIU_CODERS)}"
    yield target(text, "it does" if in_order else "it does not", in_order)


def liu_starts(pictures: Pictures) -> str:
    """Show what the initial codebook does to the rates."""
    rows = []
    for init, seed in [("random", 0), *(("uniform", seed) for seed in range(4))]:
        training = [pictures[name] for name in LIU_TRAINING]
        book = vqembed.train(training, scheme="vq", size=256, init=init, seed=seed)
        flat = np.count_nonzero(np.ptp(book.arrays["codewords"], axis=1) < 16)
        figures = {}
        for name in LIU_PICTURES:
            results = [code_indices(pictures[name], book, coder) for coder in LIU_CODERS]
            near = code(pictures[name], book, scheme="vq", index_coder="ctas-isoc")
            figures[name] = [*(result.bpp for result in results), near.bpp, near.psnr]
        *rates, psnr = mean_row(figures)
        rows.append([f"`{init}`, seed {seed}", flat, *(f"{rate:.3f}" for rate in rates), f"{psnr:.2f}"])
    return table(
        "The means at N=256 for each start. A flat codeword's pixels are less than 16 levels apart.",
        ["start", "flat codewords", *LIU_CODERS, "ctas-isoc, radius 8", "VQ, dB"],
        rows,
    )


def read_pictures(folder: Path) -> Pictures:
    paths = {path.stem.lower(): path for path in sorted(folder.iterdir())}
    if missing := [name for name in NAMES if name not in paths]:
        raise vqembed.VqeError(f"{folder} lacks these pictures: {', '.join(missing)}")
    return {name: to_gray(vqembed.read_image(paths[name])) for name in NAMES}


def report(pictures: Pictures) -> Iterator[str]:
    for paper in (chuang, hu, minmax, multilevel, liu):
        yield from paper(pictures)


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    try:
        for part in report(read_pictures(folder)):
            click.echo(part)
    except vqembed.VqeError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
