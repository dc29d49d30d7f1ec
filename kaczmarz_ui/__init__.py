"""The app. Nothing here is public but the `kaczmarz-lab` command and the links."""

import os

# After each product OpenBLAS keeps its threads spinning for tens of milliseconds, on the cores
# that the browser needs for drawing. This must be set before NumPy is imported.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "17")
