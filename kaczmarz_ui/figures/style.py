"""One look for every figure, and a colour and dash for each method."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, Self

import kaczmarz_core as kc
from kaczmarz_core.methods import CUSTOM

# After Okabe and Ito's colour-blind-safe palette, shaded for contrast with each background.
_LIGHT = ("#0072b2", "#d55e00", "#008a64", "#b8548f", "#b07d00", "#3d3d3d", "#2f9bd6")
_DARK = ("#56b4e9", "#ff8a3d", "#2fc79b", "#e49ac4", "#f0e442", "#d9d9d9", "#8f9dff")
_DASHES = ("solid", "10px,5px", "3px,4px", "12px,4px,3px,4px")
# (colour, dash) in the order of the method table, chosen so that usual rivals differ in both.
# The later methods take the free pairs in order. None is left: another method needs a new dash.
_CHOSEN = [(0, 0), (1, 1), (2, 2), (3, 3), (4, 0), (6, 1), (3, 2), (1, 3), (2, 0), (5, 1), (0, 2)]
_CHOSEN += [(2, 3), (1, 0), (3, 1), (5, 2)]
_OWN = (3, 0)  # for the user's rule
_ALL = dict.fromkeys([*_CHOSEN, *product(range(len(_LIGHT)), range(len(_DASHES)))])
_PAIRS = [pair for pair in _ALL if pair != _OWN]
_LOOKS = dict(zip(kc.METHODS, _PAIRS, strict=False)) | {CUSTOM: _OWN}
# Each colour has a marker, which tells curves of one dash apart in grey. A pin's is hollow.
_MARKERS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "x")
_PIN_DASHES = ("solid", "7px,4px", "2px,3px", "9px,3px,2px,3px")
_SPARE = (2, 3, 1, 0, 5, 4, 6)  # free colours go in this order: the least like any other first
MARKERS_ON_A_CURVE = 7
GHOST_OPACITY = 0.85
FEW_WHOLE_NUMBERS = 10  # on a shorter axis, Plotly would put ticks between them


@dataclass(frozen=True)
class Style:
    """The light or the dark look."""

    dark: bool
    marked: bool = False  # whether curves carry their markers
    colours: dict[str | int, int] = field(default_factory=dict)  # by method, or by a pin's place

    def among(self, methods: Iterable[str], pins: Iterable[str] = ()) -> Self:
        """Return the look for methods that are shown together, and for pins of these methods.

        Each curve has a colour to itself, while colours last. Of two that want the same, the
        earlier in the method table keeps it, and a pin always gives way.
        """
        names = sorted(set(methods), key=list(_LOOKS).index)
        colours: dict[str | int, int] = {}
        groups: list[dict[str | int, int]] = [
            {name: _LOOKS[name][0] for name in names},
            {place: _LOOKS[name][0] for place, name in enumerate(pins)},
        ]
        for wanted in groups:
            for curve, colour in wanted.items():
                taken = {*colours.values()}
                free = (c for c in _SPARE if c not in {*taken, *wanted.values()})
                colours[curve] = next(free, colour) if colour in taken else colour
        dashes = {_LOOKS[name][1] for name in names}
        return replace(self, marked=len(dashes) < len(names), colours=colours)

    @property
    def ink(self) -> str:
        """The colour of text."""
        return "#eef1f5" if self.dark else "#1a1f29"

    @property
    def paper(self) -> str:
        """The colour of the page."""
        return "#11151c" if self.dark else "#ffffff"

    @property
    def alarm(self) -> str:
        """The colour of what is wrong."""
        return "#ff7aa8" if self.dark else "#c81e5b"

    def faint(self, opacity: float) -> str:
        """Return the ink, thinned."""
        return translucent(self.ink, opacity)

    def colour(self, method: str, pin: int | None = None) -> str:
        """Return a method's colour, or that of its pin in that place."""
        return (_DARK if self.dark else _LIGHT)[self._place_in_palette(method, pin)]

    def _place_in_palette(self, method: str, pin: int | None = None) -> int:
        return self.colours.get(method if pin is None else pin, _LOOKS[method][0])

    def line(self, method: str, width: float = 3.5) -> dict[str, Any]:
        """Return a method's line. Methods that share a colour differ in dash."""
        dash = _DASHES[_LOOKS[method][1]]
        return {"color": self.colour(method), "dash": dash, "width": width}

    def pen(self, method: str, pin: int | None = None, width: float = 3.5) -> dict[str, Any]:
        """Return how a method's trace is drawn, or the trace of the pin in that place."""
        line = self.line(method, width) | {"color": self.colour(method, pin)}
        symbol = _MARKERS[self._place_in_palette(method)]
        marker = {"symbol": symbol, "size": 10, "color": line["color"]}
        if pin is not None:
            line |= {"dash": _PIN_DASHES[pin % 4], "width": min(2.5, width)}
            marker |= {"symbol": f"{_MARKERS[pin % len(_MARKERS)]}-open", "line": {"width": 2}}
        pen = {"mode": "lines", "line": line, "opacity": 1 if pin is None else GHOST_OPACITY}
        if self.marked or pin is not None:
            pen |= {
                "mode": "lines+markers",
                "marker": marker | {"maxdisplayed": MARKERS_ON_A_CURVE},
            }
        return pen

    def counting_axis(self, title: str, low: float, high: float, **options: Any) -> dict[str, Any]:
        """Return an axis of whole numbers. static/figures/plot.js keeps them whole under zoom."""
        ticks = {"dtick": 1} if abs(high - low) < FEW_WHOLE_NUMBERS else {}
        return self.axis(title, range=[low, high], tickformat=",d", **ticks) | options

    def axis(self, title: str, **options: Any) -> dict[str, Any]:
        """Return an axis."""
        return {
            "title": {"text": title, "standoff": 8},
            "gridcolor": self.faint(0.12),
            "linecolor": self.faint(0.5),
            "showline": True,
            "zeroline": False,
            "automargin": False,
        } | options

    def log_axis(self, title: str, low: float, high: float, **options: Any) -> dict[str, Any]:
        """Return a logarithmic axis from `low` to `high`, marked in powers of ten."""
        span = [math.log10(low), math.log10(high)]
        marks = {"exponentformat": "power", "minexponent": 1, "nticks": 9, "minorloglabels": "none"}
        return self.axis(title, type="log", range=span, tickangle=0, **marks) | options

    def log_x_axis(self, title: str, low: float, high: float) -> dict[str, Any]:
        """Return one marked at each decade. With finer marks, Plotly drops the labels a line."""
        marks = {"dtick": 1, "exponentformat": "SI", "minexponent": 3 if low > 1e-4 else 5}
        return self.log_axis(title, min(low, high / 11), high, **marks)

    def layout(self, scene: object, **options: Any) -> dict[str, Any]:
        """Return a layout. The browser keeps its zoom and ranges while `scene` stays the same."""
        return {
            "meta": {"scene": str(scene)},
            "font": {"size": 16, "color": self.ink, "family": "Source Sans, sans-serif"},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "margin": {"l": 72, "r": 14, "t": 30, "b": 48, "autoexpand": False},
            "hoverlabel": {"namelength": -1},
            "modebar": {
                "bgcolor": "rgba(0,0,0,0)",
                "color": self.faint(0.4),
                "activecolor": self.ink,
            },
            "showlegend": False,
        } | options

    def legend(self) -> dict[str, Any]:
        """Return layout entries for a legend above the figure."""
        place = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
        return {"showlegend": True, "legend": place | {"itemwidth": 44, "tracegroupgap": 0}}

    def rule(self, dash: str = "dash", **where: Any) -> dict[str, Any]:
        """Return a straight line to mark a value."""
        return {
            "type": "line",
            "line": {"color": self.faint(0.75), "width": 2, "dash": dash},
        } | where

    def cursor(self, x: float | None) -> list[dict[str, Any]]:
        """Return the line that marks the player's position, if it has one."""
        return [] if x is None else [self.rule("dot", yref="paper", y0=0, y1=1, x0=x, x1=x)]

    def note(self, text: str, x: float, y: float, **options: Any) -> dict[str, Any]:
        """Return text that stands above and to the right of a point of the paper."""
        place = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        return {"text": text, "x": x, "y": y, "showarrow": False} | place | options


def translucent(colour: str, opacity: float) -> str:
    """Turn #rrggbb into rgba(…)."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def round_up(value: float) -> float:
    """Return a round number a little above `value`, for the end of an axis."""
    if value <= 0:
        return 1.0
    unit = 10.0 ** math.floor(math.log10(value))
    return unit * next(
        n for n in (1.2, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10.5) if n * unit > 1.03 * value
    )
