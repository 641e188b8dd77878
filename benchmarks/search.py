"""Times the nearest-codeword search and k-means beside faiss, on one core and the same 4×4 blocks.

python -m benchmarks.search IMAGE-or-FOLDER...
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import click
import numpy as np

import vqembed
from vqembed import clustering
from vqembed._core import blocks
from vqembed._core.search import Search
from vqembed.bitstream import builtin
from vqembed.pixels import Pixels, to_gray

from .common import best_seconds, read_folder

SIZE = 256
MAX_BLOCKS = 98_304  # Six pictures of 512×512.
FAISS_ROUNDS = 25  # Its default.


@dataclass(frozen=True)
class Figures:
    """Searches are in megapixels a second, and k-means in seconds and mean squared error for each pixel."""

    blocks: int
    search: float
    portable_search: float
    faiss_search: float
    kmeans_seconds: float
    kmeans_error: float
    faiss_seconds: float
    faiss_error: float
    # Left to itself, faiss trains on a sample of 256 blocks for each codeword.
    faiss_sampled_seconds: float
    faiss_sampled_error: float

    @property
    def search_ratio(self) -> float:
        return self.search / self.faiss_search

    @property
    def kmeans_ratio(self) -> float:
        return self.faiss_seconds / self.kmeans_seconds


def measure(pictures: Iterable[Pixels], repeats: int = 5) -> Figures:
    """Measure on up to MAX_BLOCKS blocks, taken at even steps from all the pictures."""
    import faiss

    faiss.omp_set_num_threads(1)
    vectors = np.concatenate([blocks.cut(to_gray(picture)) for picture in pictures])
    if len(vectors) < SIZE:
        raise vqembed.VqeError(f"the pictures have {len(vectors)} blocks, and faiss needs at least {SIZE}")
    vectors = vectors[np.linspace(0, len(vectors) - 1, min(len(vectors), MAX_BLOCKS)).astype(int)]
    floats = vectors.astype(np.float32)

    def design() -> clustering.Vectors:
        return clustering.design(vectors, size=SIZE, init=clustering.INIT.default, distance="l2", seed=0)

    codewords = design()
    search, index = Search(codewords), faiss.IndexFlatL2(16)
    index.add(codewords.astype(np.float32))
    whole = faiss.Kmeans(16, SIZE, niter=FAISS_ROUNDS, max_points_per_centroid=len(vectors))
    sampled = faiss.Kmeans(16, SIZE, niter=FAISS_ROUNDS)

    searches = [
        lambda: search.nearest(vectors),
        _with("VQEMBED_PORTABLE", lambda: search.nearest(vectors)),
        lambda: index.search(floats, 1),
    ]
    fast, plain, peer = (vectors.size / seconds / 1e6 for seconds in best_seconds(searches, 8 * repeats))
    ours, theirs, theirs_sampled = best_seconds(
        [design, lambda: whole.train(floats), lambda: sampled.train(floats)], repeats
    )
    distances = search.nearest(vectors)[1]
    if not np.allclose(distances, index.search(floats, 1)[0].ravel(), atol=2):
        raise AssertionError("the two searches found different distances")
    error, sampled_error = (float(run.index.search(floats, 1)[0].mean()) / 16 for run in (whole, sampled))
    our_error = float(distances.mean()) / 16
    return Figures(
        len(vectors), fast, plain, peer, ours, our_error, theirs, error, theirs_sampled, sampled_error
    )


def whole_call_ratios(photos: Sequence[Pixels], repeats: int = 40) -> dict[str, list[float]]:
    """Return how much faster all of `encode(scheme="vq")` is than faiss's search alone, by code path.

    Each picture is 512×2048: the middles of four photos, side by side. faiss gets its blocks ready as floats.
    """
    import faiss

    faiss.omp_set_num_threads(1)
    index = faiss.IndexFlatL2(16)
    index.add(builtin.for_encoding("vq", None).arrays["codewords"].astype(np.float32))
    squares = [vqembed.read_image(to_gray(each), resize=(512, 512), resize_mode="fill") for each in photos]
    ratios: dict[str, list[float]] = {"fastest path": [], "without AVX-512": []}
    for first in range(0, len(squares), 4):
        picture = np.hstack([squares[(first + step) % len(squares)] for step in range(4)])
        encode = partial(vqembed.encode, picture, scheme="vq")
        peer = partial(index.search, blocks.cut(picture).astype(np.float32), 1)
        # Each of our calls follows one of faiss, and so finds the caches cold.
        jobs = [encode, peer, _with("VQEMBED_NO_AVX512", encode), peer]
        fastest, theirs, avx2, theirs_again = best_seconds(jobs, repeats)
        for ratio, seconds in zip(ratios.values(), (fastest, avx2), strict=True):
            ratio.append(min(theirs, theirs_again) / seconds)
    return ratios


def _with(variable: str, job: Callable[[], object]) -> Callable[[], None]:
    """mock.patch.dict would rewrite the whole environment, and that would be timed with the job."""

    def run() -> None:
        os.environ[variable] = "1"
        try:
            job()
        finally:
            del os.environ[variable]

    return run


def describe(figures: Figures) -> str:
    """Return the figures as Markdown."""
    searches = [
        ("vqembed", figures.search),
        ("vqembed, portable path", figures.portable_search),
        ("faiss `IndexFlatL2`", figures.faiss_search),
    ]
    trainings = [
        ("vqembed", figures.kmeans_seconds, figures.kmeans_error),
        (f"faiss, {FAISS_ROUNDS} rounds", figures.faiss_seconds, figures.faiss_error),
        ("faiss, on its default sample", figures.faiss_sampled_seconds, figures.faiss_sampled_error),
    ]
    lines = [
        f"{figures.blocks:,} blocks, N={SIZE}, one core.\n",
        "| nearest codeword | megapixels a second | speed against faiss |\n| --- | --- | --- |",
        *(f"| {name} | {rate:.0f} | {rate / figures.faiss_search:.1f}× |" for name, rate in searches),
        "\n| k-means | seconds | mean squared error | time against vqembed |\n| --- | --- | --- | --- |",
        *(
            f"| {name} | {seconds:.2f} | {error:.2f} | {seconds / figures.kmeans_seconds:.1f}× |"
            for name, seconds, error in trainings
        ),
    ]
    return "\n".join(lines)


@click.command(help=__doc__)
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
def main(paths: tuple[Path, ...]) -> None:
    try:
        found = [read_folder(path) if path.is_dir() else [vqembed.read_image(path)] for path in paths]
        click.echo(describe(measure(picture for pictures in found for picture in pictures)))
    except vqembed.VqeError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
