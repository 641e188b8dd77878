import numpy as np
import pytest

from vqembed import VqeError
from vqembed.options import Option, resolve

DECLARED = (
    Option("count", int, "", default=3, limits=(1, 9)),
    Option("level", float, "", limits=(0, 1)),
    Option("kind", str, "", default="a", choices=("a", "b")),
    Option("fast", bool, "", default=True),
)


def test_defaults_fill_what_is_absent_or_none():
    given = {"count": None, "kind": "b", "foreign": None}
    assert resolve(DECLARED, given, "it") == {"count": 3, "level": None, "kind": "b", "fast": True}


def test_numpy_values_and_the_limits_themselves_become_plain_values():
    values = resolve(DECLARED, {"count": np.uint8(9), "level": 0, "fast": np.False_}, "it")
    assert repr(values) == "{'count': 9, 'level': 0.0, 'kind': 'a', 'fast': False}"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cuont": 1}, "it has no option 'cuont'; its options are count, level, kind, fast"),
        ({"count": 0}, "count must be from 1 to 9, not 0"),
        ({"count": 10}, "count must be from 1 to 9, not 10"),
        ({"count": 2.0}, "count must be an integer, not 2.0"),
        ({"count": True}, "count must be an integer, not True"),
        ({"level": "1"}, "level must be a number, not '1'"),
        ({"level": float("nan")}, "level must be from 0 to 1, not nan"),
        ({"kind": "c"}, "kind must be one of 'a', 'b', not 'c'"),
        ({"fast": 1}, "fast must be true or false, not 1"),
    ],
)
def test_a_bad_option_is_refused_by_name(given, message):
    with pytest.raises(VqeError) as refusal:
        resolve(DECLARED, given, "it")
    assert str(refusal.value) == message
