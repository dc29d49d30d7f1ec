"""Pages and their controls as data. widgets/ shows them in Streamlit, and static/site/ without."""
