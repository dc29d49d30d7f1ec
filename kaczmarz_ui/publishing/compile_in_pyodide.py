"""Replace each source file in a folder by its bytecode. `bytecode.py` runs this in Pyodide."""

import py_compile
from pathlib import Path

FOLDER = Path("/sources")

if __name__ == "__main__":
    for source in list(FOLDER.rglob("*.py")):
        py_compile.compile(
            str(source),
            cfile=f"{source}c",
            dfile=str(source.relative_to(FOLDER)),
            doraise=True,
            invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH,
        )
        source.unlink()
