"""Text files open as people save them."""

import pytest

from cgtheory import InputError
from cgtheory.base.files import read_text

TEXT = "β = ‖g‖²\nk, x1\n0, 1/2\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_every_unicode_form_gives_the_same_text(encoding, mark, ending, tmp_path):
    (tmp_path / "a").write_bytes((mark + TEXT.replace("\n", ending)).encode(encoding))
    assert read_text(tmp_path / "a") == TEXT


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a\nMoré".encode("cp1252"), "line 2 has the byte 0xE9. Save it as UTF-8"),
        (b"PK\3\4\0\0 a spreadsheet in a zip file", "not a text file"),
        (b"x" * 101, "too large"),
    ],
)
def test_what_is_not_such_text_is_named(data, message, tmp_path):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "a", limit=100)
