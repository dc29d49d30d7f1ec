"""The exchange between a live page and the server.

The browser sends a link and gets a frame: figures, a table and captions. While a frame is not
`done`, it asks again. Runs advance only during a request, so nothing has to be cancelled: after a
new setting, the Stop button or a closed tab, the browser no longer asks for the old work.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any, TypedDict

from kaczmarz_core import InputError
from kaczmarz_core.errors import NeedsAppError

from .cache import PendingError

FRAME_SECONDS = 0.08

Figure = dict[str, Any]


class Jump(TypedDict):
    """A button that opens another page, with the present link and some changes to it."""

    text: str
    page: str
    changes: dict[str, Any]


class Row(TypedDict, total=False):
    """One line of the summary table."""

    cells: list[str]
    pen: dict[str, Any]  # the line, marker and opacity of its curve
    legendgroup: str  # that of its curve's traces, by which a saved figure finds them
    hint: str
    pin: str  # the value that its button adds to the link's pins, or removes from them
    pinned: bool
    heads: bool  # whether it is a heading for the rows below
    jumps: list[Jump | None]  # for each cell


class Progress(TypedDict):
    """What is still being computed."""

    label: str
    fraction: float | None


class Frame(TypedDict, total=False):
    """Everything that a live page draws."""

    done: bool
    figures: dict[str, Figure]
    caption: str
    title: str  # for a slide, where the caption does not suit
    hint: str  # the caption's tooltip
    words: dict[str, str]  # what each slider's value means, by its name
    worked: dict[str, Any]  # a step in numbers, to stand beside the figures
    jumps: list[Jump]
    columns: list[str]
    rows: list[Row]
    footnote: str  # in small type under the table
    notes: list[str]
    steps: int  # the last position of the player
    inspected: str  # the method whose steps the player shows
    inspectable: list[str]  # the methods that the player may offer: those that were not left out
    speed: int  # the most steps a second that the player shows, unless the user chooses a speed
    progress: Progress
    error: str
    needs_app: bool  # the error is one that the site has, and the app would not


@dataclass(frozen=True)
class FrameRequest:
    """One request for a frame."""

    link: str
    dark: bool = False
    stopped: bool = False
    window: tuple[float, float] | None = None  # the x range that the user has zoomed to
    visitor: str = ""
    began: float = field(default_factory=perf_counter)

    @classmethod
    def from_json(cls, body: Any) -> "FrameRequest":
        """Read what the browser sent."""
        link, window = str(body["link"]), None
        if body.get("window"):
            low, high = sorted(map(float, body["window"]))
            window = low, high
        flags = bool(body.get("dark")), bool(body.get("stopped"))
        return cls(link, *flags, window, str(body.get("visitor", ""))[:64])

    @property
    def seconds(self) -> float:
        """The time left for computing before the frame is due."""
        return max(0.0, self.began + FRAME_SECONDS - perf_counter())


View = Callable[[FrameRequest], Frame]


def answer(view: View, request: FrameRequest) -> Frame:
    """Return the view's frame. If it has none, say what it is waiting for or what is wrong."""
    try:
        frame = view(request)
    except PendingError as pending:
        frame = {"progress": waiting_for(pending)}
    except InputError as error:
        frame = {"error": str(error)}
        if isinstance(error, NeedsAppError):
            frame["needs_app"] = True
    except MemoryError:
        frame = {"error": "There is not enough memory for this problem. Choose a smaller matrix."}
    frame["done"] = request.stopped or "progress" not in frame
    return frame


def waiting_for(pending: PendingError) -> Progress:
    """Describe set-up that is still going on."""
    return {"label": pending.stage, "fraction": pending.fraction}
