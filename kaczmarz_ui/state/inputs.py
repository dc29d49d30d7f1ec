"""Describe the controls of a live view for the browser."""

import math
from collections.abc import Sequence
from typing import Any

from kaczmarz_core.methods import FAMILIES, FORMULA_PARAMETERS, METHODS, STEPS, Method

from .choices import DAMP, SLIDERS
from .settings import Switch

MOVES = {name: name.capitalize() for name in STEPS}
_IN_MENU_ORDER = [METHODS[name] for names in FAMILIES.values() for name in names]
# The formulas that the rule editor offers as starting points.
STARTS = {
    "Above the mean": "d >= eta * mean(d)",
    **{method.label: method.typed_rule for method in _IN_MENU_ORDER if method.typed_rule},
    "The farthest few": "top(d, size)",
}
RULE_HELP = f"""Write a formula that is true for the rows to take. Press Enter to run it.

- Values: `r` residual, `d` squared distance, `i` row number, `k` step number, `m` number of rows
- Parameters, which become sliders: `{" ".join(FORMULA_PARAMETERS)}`
- Operators: `+ - * / % ^`, comparisons, `and or not`
- Functions: `abs sqrt log max min mean median sum`
- More functions: `norm(p)`, `quantile(d, q)`, `top(d, 5)`, `draw(weights, 5)`
"""
MOVE_HELP = (
    "Average is FGBK's step. Block moves x so that it satisfies all the chosen rows. Momentum is "
    "FGBK's step combined with the previous step."
)


def controls(
    methods: Sequence[Method],
    sliders: Sequence[str] | None = None,
    switches: Sequence[Switch] = (),
    *,
    player: bool = False,
    inspect: bool = False,
) -> dict[str, Any]:
    """Describe the controls to static/live/live.js.

    By default there is a slider for each parameter that the methods use or that is always shown.
    """
    used = {name for method in methods for name in method.parameters}
    if sliders is None:
        sliders = [name for name in SLIDERS if name in used or SLIDERS[name].always_shown]
    return {
        "sliders": [slider_spec(name, name in used or name == DAMP.name) for name in sliders],
        "switches": [vars(switch) for switch in switches],
        "player": player,
        "inspect": {method.name: method.label for method in methods if inspect},
    }


def slider_spec(name: str, used: bool = True) -> dict[str, Any]:
    """Describe a slider to static/live/inputs.js."""
    parameter = SLIDERS[name]
    return {
        "name": name,
        "symbol": parameter.symbol,
        "default": parameter.default,
        "low": parameter.low,
        "high": parameter.high if math.isfinite(parameter.high) else None,
        "help": parameter.help,
        "low_open": parameter.low_open,
        "high_open": parameter.high_open,
        "integer": parameter.integer,
        "range": parameter.range,
        "stops": list(parameter.stops),
        "used": used,
    }
