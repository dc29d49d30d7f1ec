"""The controls of a live view, described for the browser."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kaczmarz_core.methods import FGBK_FORMULA, Method

from .choices import SLIDERS
from .settings import Switch

MOVES = {"average": "Average", "block": "Block", "momentum": "Momentum"}
# Each of the built-in rules here chooses the rows that its method does.
STARTS = {
    "Above the mean": "d >= eta * mean(d)",
    "FGBK": FGBK_FORMULA,
    "FDBK": "d >= max(d)/2 + sum(abs(r)^2)/sum(norm(2)^2)/2",
    "Motzkin": "top(d, 1)",
    "Cyclic": "i == k % m + 1",
    "RK": "draw(norm(2)^2, 1)",
    "Quantile block": "d <= quantile(d, q)",
    "The farthest few": "top(d, size)",
}
RULE_HELP = """True for each row to take. Press Enter to run it.

- `r` residual, `d` squared distance, `i` row number, `k` step, `m` rows
- `eta p theta q size` become sliders
- `+ - * / % ^`, comparisons, `and or not`
- `abs sqrt log max min mean median sum`
- `norm(p)`, `quantile(d, q)`, `top(d, 5)`, `draw(weights, 5)`
"""
MOVE_HELP = (
    "Average is FGBK's step. Block fits all the chosen rows. Momentum also uses the last step."
)


def _ladder(*stretches: tuple[float, float, float]) -> list[float]:
    """Return the positions of a slider, from stretches (first, last, spacing)."""
    values = (np.arange(first, last + gap / 2, gap) for first, last, gap in stretches)
    return sorted({round(float(value), 6) for stretch in values for value in stretch})


# Small η gets most of its slider's length. Round values also let visitors share their runs.
STOPS = {
    "eta": _ladder((0.001, 0.01, 0.001), (0.01, 0.1, 0.005), (0.1, 0.5, 0.01), (0.5, 1, 0.025)),
    "p": _ladder((1, 4, 0.1), (4, 10, 0.5)),
    "omega": _ladder((0.05, 1.95, 0.05)),
    "theta": _ladder((0, 1, 0.05)),
    "size": _ladder((1, 20, 1), (20, 100, 5), (100, 500, 50)),
    "q": _ladder((0.05, 1, 0.05)),
    "shrink": _ladder((0, 2, 0.1), (2, 10, 0.5), (10, 30, 2)),
    "damp": [0, *(float(f"{n}e{power}") for power in range(-3, 1) for n in (1, 1.5, 2, 3, 5, 7))],
}


def controls(
    methods: Sequence[Method],
    sliders: Sequence[str] | None = None,
    switches: Sequence[Switch] = (),
    *,
    player: bool = False,
    inspect: bool = False,
) -> dict[str, Any]:
    """Describe them to static/live/live.js. By default η, p and all parameters have sliders."""
    used = {name for method in methods for name in method.parameters}
    if sliders is None:
        sliders = [name for name in SLIDERS if name in used | {"eta", "p"}]
    return {
        "sliders": [slider_spec(name, name in used | {"damp"}) for name in sliders],
        "switches": [vars(switch) for switch in switches],
        "player": player,
        "inspect": {method.name: method.label for method in methods if inspect},
    }


def slider_spec(name: str, used: bool = True) -> dict[str, Any]:
    """Describe a slider to static/live/inputs.js."""
    parameter = SLIDERS[name]
    high = parameter.high if np.isfinite(parameter.high) else None
    return vars(parameter) | {
        "high": high,
        "range": parameter.range,
        "stops": STOPS[name],
        "used": used,
    }
