"""The style that all figures share, and the pens that draw each method in its own look."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from kaczmarz_core.methods import CUSTOM, CUSTOM_LOOK, METHODS, Colour, Dash, Look


class _Ink(NamedTuple):
    """A colour's shade on each background, and the marker that identifies it when printed grey."""

    light: str
    dark: str
    marker: str


# After Okabe and Ito's colour-blind-safe palette, shaded for contrast with each background.
_PALETTE = {
    Colour.BLUE: _Ink("#0072b2", "#56b4e9", "circle"),
    Colour.ORANGE: _Ink("#d55e00", "#ff8a3d", "square"),
    Colour.GREEN: _Ink("#008a64", "#2fc79b", "diamond"),
    Colour.PINK: _Ink("#b8548f", "#e49ac4", "triangle-up"),
    Colour.YELLOW: _Ink("#b07d00", "#f0e442", "triangle-down"),
    Colour.GREY: _Ink("#3d3d3d", "#d9d9d9", "cross"),
    Colour.SKY: _Ink("#2f9bd6", "#8f9dff", "x"),
}
# A curve whose own colour is taken gets the first free one of these. The most distinct come first.
_SPARE = (
    Colour.GREEN, Colour.PINK, Colour.ORANGE, Colour.BLUE, Colour.GREY, Colour.YELLOW, Colour.SKY,
)  # fmt: skip
_LOOKS = {name: method.look or Look.from_name(name) for name, method in METHODS.items()}
_LOOKS[CUSTOM] = CUSTOM_LOOK
_PIN_DASHES: tuple[Dash, ...] = ((), (7, 4), (2, 3), (9, 3, 2, 3))
_PIN_MARKERS = [f"{ink.marker}-open" for ink in _PALETTE.values()]
MARKERS_ON_A_CURVE = 7
GHOST_OPACITY = 0.85
FEW_WHOLE_NUMBERS = 10  # on a shorter axis, Plotly would put ticks between them


@dataclass(frozen=True)
class Style:
    """The style of figures in the light or the dark theme."""

    dark: bool
    marked: bool = False  # whether curves carry their markers
    colours: dict[str | int, Colour] = field(default_factory=dict)  # by method, or by pin number

    def among(self, methods: Iterable[str], pins: Iterable[str] = ()) -> Self:
        """Return the style for a figure with these methods, and with pins of the methods `pins`.

        Each curve gets a different colour until all the colours are in use. If two methods have
        the same colour, the one that comes first in the table of methods keeps it. A pin never
        takes a colour from a method. If two methods have the same dash, all curves get markers.
        """
        names = sorted(set(methods), key=list(_LOOKS).index)
        colours: dict[str | int, Colour] = {}
        groups: list[dict[str | int, Colour]] = [
            {name: _LOOKS[name].colour for name in names},
            {place: _LOOKS[name].colour for place, name in enumerate(pins)},
        ]
        for wanted in groups:
            for curve, colour in wanted.items():
                taken = {*colours.values()}
                free = (c for c in _SPARE if c not in {*taken, *wanted.values()})
                colours[curve] = next(free, colour) if colour in taken else colour
        dashes = {_LOOKS[name].dash for name in names}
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
        """The colour that marks something wrong, such as a corrupted row."""
        return "#ff7aa8" if self.dark else "#c81e5b"

    @property
    def accent(self) -> str:
        """The colour of data that belongs to no method."""
        return self._shade(Colour.BLUE)

    def faint(self, opacity: float) -> str:
        """Return the colour of text, made partly transparent."""
        return translucent(self.ink, opacity)

    def colour(self, method: str, pin: int | None = None) -> str:
        """Return a method's colour. With `pin`, return the colour of the pin with that number."""
        return self._shade(self._colour_of(method, pin))

    def spare_colour(self) -> str:
        """Return a colour for a line that belongs to no method: orange, unless a curve has it."""
        free = (c for c in (Colour.ORANGE, *_SPARE) if c not in self.colours.values())
        return self._shade(next(free, Colour.ORANGE))

    def _colour_of(self, method: str, pin: int | None = None) -> Colour:
        return self.colours.get(method if pin is None else pin, _LOOKS[method].colour)

    def _shade(self, colour: Colour) -> str:
        return _PALETTE[colour].dark if self.dark else _PALETTE[colour].light

    def line(self, method: str, width: float = 3.5) -> dict[str, Any]:
        """Return a method's line."""
        dash = _plotly_dash(_LOOKS[method].dash)
        return {"color": self.colour(method), "dash": dash, "width": width}

    def pen(self, method: str, pin: int | None = None, width: float = 3.5) -> dict[str, Any]:
        """Return how to draw a method's trace or, with `pin`, the trace of that pin."""
        line = self.line(method, width) | {"color": self.colour(method, pin)}
        symbol = _PALETTE[self._colour_of(method)].marker
        marker = {"symbol": symbol, "size": 10, "color": line["color"]}
        if pin is not None:
            dash = _PIN_DASHES[pin % len(_PIN_DASHES)]
            line |= {"dash": _plotly_dash(dash), "width": min(2.5, width)}
            marker |= {"symbol": _PIN_MARKERS[pin % len(_PIN_MARKERS)], "line": {"width": 2}}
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
        """Return a logarithmic x axis with a tick at each power of ten.

        With finer ticks, Plotly would move the labels one line down.
        """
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
        """Return text placed above and to the right of (x, y), in fractions of the plot area."""
        place = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        return {"text": text, "x": x, "y": y, "showarrow": False} | place | options


def _plotly_dash(dash: Dash) -> str:
    return ",".join(f"{length}px" for length in dash) or "solid"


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
