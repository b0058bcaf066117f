"""From figures to their files, and to their pictures on the page. This is the slow part of a report."""

import base64
import io
import os
import pickle
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

PAGE_COLOURS = 256
# The command cannot make figures fast enough for more painters.
_MOST_PROCESSES = 4


class Painted(NamedTuple):
    """`for_the_page` is in base64."""

    png: bytes
    pdf: bytes
    for_the_page: str


def paint_all(figures: Iterable[Any], processes: int = 1) -> list[Painted | Exception]:
    """Other processes paint the first figures while this one makes the next. An error is returned."""
    if processes == 1:
        return [*map(_paint, figures)]
    import joblib

    painted_here: dict[int, Painted | Exception] = {}

    def tasks() -> Iterator[Any]:
        for place, figure in enumerate(figures):
            try:
                # joblib would pickle it later, on another thread, and Matplotlib is not safe for that.
                pickled = pickle.dumps(figure)
            except (pickle.PicklingError, AttributeError, TypeError):
                painted_here[place] = _paint(figure)
            else:
                yield joblib.delayed(_paint_pickled)(pickled)

    # With "all", it takes the tasks on this thread. Its processes end soon after the last one.
    with joblib.parallel_config(
        "loky", idle_worker_timeout=5, initializer=_end_with, initargs=(os.getpid(),)
    ):
        painted = joblib.Parallel(min(processes, _MOST_PROCESSES), pre_dispatch="all", batch_size=1)(tasks())
    for place, picture in painted_here.items():
        painted.insert(place, picture)
    return painted


def _end_with(command_id: int) -> None:
    """If the command is killed, a painter would wait for ever to hand over its picture."""
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            command = psutil.Process(command_id)
            while command.is_running() and command.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _paint_pickled(figure: bytes) -> Painted | Exception:
    return _paint(pickle.loads(figure))


def _paint(figure: Any) -> Painted | Exception:
    import matplotlib

    from mini_eg.report.drawing import style

    png, pdf = io.BytesIO(), io.BytesIO()
    try:
        with matplotlib.rc_context(style.RC):
            # Laying out takes long, and once is enough.
            if engine := figure.get_layout_engine():
                engine.execute(figure)
                figure.set_layout_engine(None)
            figure.savefig(png, format="png")
            figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    except Exception as error:
        return error
    return Painted(png.getvalue(), pdf.getvalue(), base64.b64encode(_for_the_page(png.getvalue())).decode())


def _for_the_page(png: bytes) -> bytes:
    """With a palette, which takes a third of the bytes. A plot has few colours, so it looks the same."""
    from PIL import Image

    picture, small = Image.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    picture.quantize(PAGE_COLOURS, Image.Quantize.FASTOCTREE).save(small, "png")
    return small.getvalue()
