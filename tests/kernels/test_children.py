import psutil
from toy_solves import burn

from mini_eg.kernels.children import ChildrenClock
from mini_eg.kernels.timing import Preparation


def test_listing_the_child_processes_stays_off_the_clock_where_waitid_is_missing(monkeypatch):
    def slow_listing(*args, **kwargs):
        burn(0.02)
        return []

    monkeypatch.delattr("os.waitid", raising=False)
    monkeypatch.setattr(psutil.Process, "children", slow_listing)
    ChildrenClock(off_the_clock := Preparation()).read()
    assert off_the_clock.seconds >= 0.02
