"""From a figure to its files, and to its picture on the page. This is the slow part of a report."""

import base64
import io
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, NamedTuple

PAGE_COLOURS = 256


class Painted(NamedTuple):
    """`for_the_page` is in base64."""

    png: bytes
    pdf: bytes
    for_the_page: str


# `paint`, or a function that has another process call it.
Painter = Callable[[Any, bool], Painted | Future[Painted]]


def paint(figure: Any, with_pdf: bool) -> Painted:
    png, pdf = io.BytesIO(), io.BytesIO()
    # Laying out takes long, and once is enough.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    figure.savefig(png, format="png")
    if with_pdf:
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return Painted(png.getvalue(), pdf.getvalue(), base64.b64encode(_for_the_page(png.getvalue())).decode())


def _for_the_page(png: bytes) -> bytes:
    """With a palette, which takes a third of the bytes. A plot has few colours, so it looks the same."""
    from PIL import Image

    picture, small = Image.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    picture.quantize(PAGE_COLOURS, Image.Quantize.FASTOCTREE).save(small, "png")
    return small.getvalue()
