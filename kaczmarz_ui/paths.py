"""The places of the app's files, both in a checkout and in an installed wheel."""

from importlib.resources import files
from pathlib import Path

PACKAGE = Path(__file__).parent
STATIC = PACKAGE / "static"
PLOTLY = Path(str(files("plotly"))) / "package_data" / "plotly.min.js"
# The folder with app.py, pages/ and .streamlit/.
SITE = PACKAGE / "site" if (PACKAGE / "site").is_dir() else PACKAGE.parent
