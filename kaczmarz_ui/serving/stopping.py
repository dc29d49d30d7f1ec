"""Stop within a few seconds of Ctrl+C, whatever the visitors are doing.

Uvicorn waits for every open request, and then Python waits for every thread. Streamlit passes on no
setting that limits either wait.
"""

import asyncio
import os
import signal
import threading
from collections.abc import Callable
from types import FrameType

GRACE_SECONDS = 3


def on_stop(prepare: Callable[[], None]) -> None:
    """On a signal to stop, call `prepare` on the event loop, and exit within `GRACE_SECONDS`."""
    if threading.current_thread() is not threading.main_thread():
        return  # another program has embedded the app, and the signals belong to that program
    loop, stopping = asyncio.get_running_loop(), threading.Event()
    earlier = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def stop(number: int, frame: FrameType | None) -> None:
        if stopping.is_set():  # Uvicorn would answer a second Ctrl+C with tracebacks
            return
        stopping.set()
        loop.call_soon_threadsafe(prepare)
        last_resort = threading.Timer(GRACE_SECONDS, os._exit, [128 + number])
        last_resort.daemon = True
        last_resort.start()
        if callable(handler := earlier[signal.Signals(number)]):
            handler(number, frame)

    for number in earlier:
        signal.signal(number, stop)
