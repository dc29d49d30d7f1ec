"""Run a reader that could crash or hang in a process of its own.

The child gets the request as an argument and the file on its standard input. It answers with one
line of JSON, and then the arrays in .npy form.
"""

import io
import json
import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ....base.arrays import is_sparse
from ....base.backend import HAS_SCIPY, csr_array
from ....errors import InputError, NeedsAppError
from ...sizes import Limits
from ..common.loaded import AmbiguousError, Loaded, damaged, refusal
from ..common.notes import Fault, Note
from ..common.request import Request
from . import excel, matlab, scan

READERS = {"matlab": matlab.read, "excel": excel.read, "scan": scan.read}
BASE_SECONDS = 60.0
BYTES_PER_SECOND = 200_000  # the speed of openpyxl on a busy machine
MOST_SECONDS = 600.0

# The package's __init__ would import every solver, so the child replaces it by an empty module.
START = """
import sys, types
package = sys.modules["kaczmarz_core"] = types.ModuleType("kaczmarz_core")
package.__path__ = [sys.argv[1]]
from kaczmarz_core.matrices.readers.binary.child import serve
serve(*sys.argv[2:])
"""


class _OverLimitError(InputError):
    """Stands in for `Limits.error` in the child, since JSON cannot carry a class."""


def run(reader: str, data: bytes, request: Request) -> Loaded:
    """Call one of `READERS`, in a child process unless the file is trusted."""
    if not HAS_SCIPY:
        kind = "An Excel workbook" if reader == "excel" else "A MATLAB file"
        raise NeedsAppError(
            Note(
                f"{kind} cannot be read in a browser, and needs the app on your computer.",
                Fault.UNSUPPORTED,
            )
        )
    if request.trusted:
        return READERS[reader](data, request)
    package, asked = str(Path(__file__).parents[3]), _to_json(request)
    seconds = min(BASE_SECONDS + len(data) / BYTES_PER_SECOND, MOST_SECONDS)
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", START, package, reader, asked],
            input=data,
            capture_output=True,
            timeout=seconds,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "HDF5_PLUGIN_PRELOAD": "::"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise refusal(
            Fault.TOO_LARGE,
            f"Reading took over {seconds:.0f} seconds, so the file is damaged or too large. "
            "Save the matrix as .npy or Matrix Market.",
        ) from None
    except OSError as error:
        raise InputError(
            f"The process that reads the file could not start ({error.strerror}). Try again."
        ) from None
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise damaged("file", f"its reader stopped: {last_words or done.returncode}")
    return _receive(io.BytesIO(done.stdout), request.limits)


def _to_json(request: Request) -> str:
    fields = asdict(request)
    fields["name"] = ""  # only a hint, which the child does without
    del fields["limits"]["error"]
    return json.dumps(fields)


def serve(reader: str, asked: str) -> None:
    """In the child process: read the file from standard input, and write the answer."""
    fields = json.loads(asked)
    request = Request(**fields | {"limits": Limits(**fields["limits"], error=_OverLimitError)})
    data, answer = sys.stdin.buffer.read(), io.BytesIO()
    _cap_memory(len(data) + 4 * request.limits.unpacked_bytes + (2 << 30))
    try:
        _send(READERS[reader](data, request), answer)
    except AmbiguousError as error:
        _say(answer, question=[error.cause, error.option, error.choices])
    except InputError as error:
        _say(answer, error=Note.of(error).to_json(), over_limit=isinstance(error, _OverLimitError))
    except MemoryError:
        statement = "The file is damaged, or too large for memory. Choose a smaller one."
        _say(answer, error=Note(statement, Fault.TOO_LARGE).to_json())
    sys.stdout.buffer.write(answer.getbuffer())


def _cap_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError, OverflowError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (size, size))


def _say(stream: BinaryIO, **message: object) -> None:
    stream.write(json.dumps(message).encode() + b"\n")


def _send(loaded: Loaded, stream: BinaryIO) -> None:
    A = loaded.A
    arrays = {"v": A.data, "j": A.indices, "starts": A.indptr} if is_sparse(A) else {"A": A}
    if loaded.b is not None:
        arrays["b"] = loaded.b
    _say(
        stream,
        arrays=list(arrays),
        shape=A.shape,
        format=loaded.format,
        notes=[note.to_json() for note in loaded.notes],
        sides=loaded.sides,
        column=loaded.column,
        skipped=loaded.skipped,
        order=loaded.order,
    )
    for array in arrays.values():
        np.save(stream, array, allow_pickle=False)


def _receive(stream: BinaryIO, limits: Limits) -> Loaded:
    message = json.loads(stream.readline())
    if "question" in message:
        raise AmbiguousError(*message["question"])
    if "error" in message:
        error = limits.error if message.get("over_limit") else InputError
        raise error(Note.from_json(message["error"]))
    arrays = {name: np.load(stream, allow_pickle=False) for name in message["arrays"]}
    if (A := arrays.get("A")) is None:
        A = csr_array((arrays["v"], arrays["j"], arrays["starts"]), tuple(message["shape"]))
        A.check_format()
    return Loaded(
        A,
        arrays.get("b"),
        message["format"],
        notes=tuple(map(Note.from_json, message["notes"])),
        sides=tuple(message["sides"]),
        column=message["column"],
        skipped=tuple(message["skipped"]),
        order=message["order"],
    )
