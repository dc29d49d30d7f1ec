import json

from kaczmarz_ui.compute.frames import FrameRequest, answer
from kaczmarz_ui.serving.replies import VIEWS


def finished(link, view="explore", **options):
    """Ask as a browser does until the frame is done, and return it as the browser gets it."""
    while not (frame := answer(VIEWS[view], FrameRequest(link, **options)))["done"]:
        pass
    return json.loads(json.dumps(frame, allow_nan=False))


def trace(frame, name, axis="y", figure="curves"):
    traces = frame["figures"][figure]["data"]
    return next(t for t in traces if t.get("name") == name and t.get("yaxis", "y") == axis)
