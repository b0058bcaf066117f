import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

from mini_eg import problems, solve
from mini_eg.errors import InputError


def test_a_games_value_agrees_with_linear_programming():
    game = problems.matrix_game(12, 15)
    program = scipy.optimize.linprog(
        np.r_[np.zeros(12), 1],
        np.c_[game.A.T, -np.ones(15)],
        np.zeros(15),
        [np.r_[np.ones(12), 0]],
        [1],
        [(0, None)] * 12 + [(None, None)],
    )
    assert game.value(solve(game).x) == pytest.approx(program.fun, abs=1e-7)


def test_a_games_gap_is_the_gain_of_the_best_replies():
    A, z = np.array([[3.0, 0, 1], [1, 2, 5]]), np.array([1.0, 0, 0, 0.5, 0.5])
    assert problems.MatrixGame(A).gap(z) == 3 - 0.5
    assert problems.MatrixGame(scipy.sparse.csr_array(A), maximiser="rows").gap(z) == 3.5 - 0


@pytest.mark.parametrize("second", [np.eye(2), [[1, 0], [0, 1]], scipy.sparse.eye_array(2, format="csr")])
def test_a_second_payoff_matrix_gets_advice(second):
    for arguments in ([np.eye(2), second], [(second, np.eye(2))]):
        with pytest.raises(InputError, match=r"one payoff matrix.*pass A alone"):
            problems.MatrixGame(*arguments)
