"""The site's Python, which runs in a web worker. It needs no Streamlit, server, SciPy or thread."""
