"""The one classroom server that the tests of a class share, with and without a browser."""

import os
from pathlib import Path

import pytest

from benchmarks.serving import LAB, Server, with_open_files

KEY = "open-sesame"
ADDRESS, SITE = "https://lab.example/week3", "https://site.example/lab"
SAMPLES = Path(__file__).parents[1] / "screens" / "lessons"
LESSON_FILES = (SAMPLES / "version-3.toml", SAMPLES / "formulas.toml")
_SERVER = pytest.StashKey()


class LoggedServer(Server):
    """A server that prints to the file `log`, however often it is restarted."""

    def __init__(self, command, cwd, env, log):
        super().__init__(command, cwd, env)
        self.log, self.process = log, None

    def start(self):
        with self.log.open("ab") as log:
            super().start(log)

    def running(self):
        """Return the server, after starting it if it has not run yet or a test has stopped it."""
        if not self.process or self.process.poll() is not None:
            self.start()
        return self


def _new_room(folder):
    # It starts with the limit on open files that a Mac has, which it must raise.
    *command, port_flag = with_open_files(256) if os.name == "posix" else LAB
    command += ["--address", ADDRESS, "--site", SITE]
    for path in LESSON_FILES:
        command += ["--lessons", str(path)]
    env = {"KACZMARZ_KEY": KEY, "KACZMARZ_CLASSROOM": "1", "KACZMARZ_DATA": str(folder)}
    return LoggedServer([*command, port_flag], None, env, folder / "log")


@pytest.fixture(scope="module")
def room(pytestconfig, tmp_path_factory):
    """The server. Every module that says `room = shared_room.room` gets the same one."""
    if _SERVER not in pytestconfig.stash:
        pytestconfig.stash[_SERVER] = server = _new_room(tmp_path_factory.mktemp("room"))
        pytestconfig.add_cleanup(server.stop)
    return pytestconfig.stash[_SERVER].running()
