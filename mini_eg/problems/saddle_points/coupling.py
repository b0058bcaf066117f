"""What a saddle point with a bilinear coupling offers to the methods that specialise in one."""

from collections.abc import Callable
from dataclasses import dataclass

from mini_eg.checks import Array


@dataclass(frozen=True)
class Coupling:
    """min_x max_y g(x) + ⟨Kx, y⟩ − h(y), where z = (x, y) and x has `size` entries.

    `forward(x)` is Kx and `backward(y)` is Kᵀy. `primal_prox(x, t)` and `dual_prox(y, t)` are the proximal
    maps of t·g and t·h. `norm` is at least ‖K‖, and g is `convexity`-strongly convex.
    """

    size: int
    forward: Callable[[Array], Array]
    backward: Callable[[Array], Array]
    primal_prox: Callable[[Array, float], Array]
    dual_prox: Callable[[Array, float], Array]
    norm: float
    convexity: float = 0.0
