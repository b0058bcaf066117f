"""From a figure to its files, and to its picture on the page. This is the slow part of a report."""

import base64
import io
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from mini_eg.harness.files import write_atomically

PAGE_COLOURS = 256
# `paint`, or a function that has another process call it.
Painter = Callable[[Any, Path | None], str | Future[str]]


def paint(figure: Any, stem: Path | None) -> str:
    """Write its PNG and its PDF, if there is a `stem`. Returns the page's picture, in base64."""
    png, pdf = io.BytesIO(), io.BytesIO()
    # Laying out takes long, and once is enough.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    figure.savefig(png, format="png")
    if stem:
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        write_atomically(stem.with_suffix(".png"), png.getvalue())
        write_atomically(stem.with_suffix(".pdf"), pdf.getvalue())
    return base64.b64encode(_for_the_page(png.getvalue())).decode()


def _for_the_page(png: bytes) -> bytes:
    """With a palette, which takes a third of the bytes. A plot has few colours, so it looks the same."""
    from PIL import Image

    picture, small = Image.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    picture.quantize(PAGE_COLOURS, Image.Quantize.FASTOCTREE).save(small, "png")
    return small.getvalue()
