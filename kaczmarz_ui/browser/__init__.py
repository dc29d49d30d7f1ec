"""The site's Python, which runs in a web worker. It uses no Streamlit, SciPy or threads."""
