"""Matrix games, and the gaps that a method reaches on them."""

from mini_eg import problems, solve

GAMES = {
    "policeman": problems.policeman_and_burglar(30),
    "sum": problems.nemirovski_game("sum", 30),
    "difference": problems.nemirovski_game("difference", 30),
    "normal": problems.matrix_game(20, 35),
}


def mean_gaps(problem, method, count, **options):
    """After 1, 2, ... iterations."""
    trace = solve(problem, problem.start, method, 0, count, metrics=["mean_gap"], **options).trace
    return trace["nit"][1:], trace["mean_gap"][1:]
