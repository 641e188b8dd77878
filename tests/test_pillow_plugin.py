import io
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, UnidentifiedImageError

import vqembed


@pytest.fixture
def picture(astronaut):
    return Image.fromarray(astronaut[100:133, 200:241])


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA"])
def test_pillow_saves_and_opens_what_encode_and_decode_give(mode, picture, tmp_path):
    picture.convert(mode).save(tmp_path / "x.vqe", quality=80, optimize=True)
    data = (tmp_path / "x.vqe").read_bytes()
    assert data == vqembed.encode(picture.convert(mode), quality=80)
    with Image.open(tmp_path / "x.vqe") as opened:
        assert (opened.format, opened.mode, opened.size) == ("VQE", mode, picture.size)
        assert np.array_equal(opened, vqembed.decode(data))


def test_a_picture_with_its_own_codebook_opens_once_that_is_set(picture):
    book = vqembed.train(picture, scheme="vq", size=16)
    file = io.BytesIO()
    picture.save(file, "VQE", scheme="vq", codebook=book)
    with pytest.raises(OSError, match="needs codebook"):
        Image.open(file).load()
    opened = Image.open(file)
    opened.codebook = book
    assert np.array_equal(opened, vqembed.decode(file.getvalue(), codebook=book))
    with pytest.raises(UnidentifiedImageError):
        Image.open(io.BytesIO(book.to_bytes()))


@pytest.mark.parametrize("expected", [OSError, vqembed.VqeError])
def test_a_damaged_file_raises_what_users_of_either_library_catch(expected, picture):
    with pytest.raises(expected, match="truncated"):
        Image.open(io.BytesIO(vqembed.encode(picture)[:-1]))


def test_a_bad_option_leaves_no_file(picture, tmp_path):
    with pytest.raises(vqembed.VqeError, match="quality"):
        picture.save(tmp_path / "x.vqe", quality=101)
    assert not (tmp_path / "x.vqe").exists()


def test_importing_the_package_registers_the_format_and_loads_nothing_of_the_command():
    script = (
        "import sys, vqembed, PIL.Image;"
        "print(PIL.Image.EXTENSION['.vqe'], {'click', 'rich'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "VQE set()"
