"""The iterates and residuals of a method on the `case` of `conftest.py`."""

from mini_eg import solve


def iterates(case, method, count, **options):
    points = [case.start]
    solve(case.problem, case.start, method, 0, count, callback=lambda s: points.append(s.x), **options)
    return points


def residuals(case, method, count, **options):
    return solve(case.problem, case.start, method, 0, count, trace=True, **options).trace["residual"][1:]
