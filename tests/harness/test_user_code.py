"""The hash of a user's module."""

from mini_eg.harness import user_code


def test_a_users_hash_sees_code_but_neither_prose_nor_the_python_version():
    """The value is the same on Python 3.11, 3.12 and 3.13, which parse and print this differently."""
    code = """def f(x, *, w=1):\n    return f"{x['a']:{w}.3f}" "é" f"{x=}{x!r:}", u"b" """
    assert user_code.source_hash(code.encode()) == "64e38b58d1f7500fe6cb"
    assert user_code.source_hash(f"'About.'\n{code}  # Why.".encode()) == "64e38b58d1f7500fe6cb"
    assert user_code.source_hash(b"'1'\nK = __doc__") != user_code.source_hash(b"'2'\nK = __doc__")
