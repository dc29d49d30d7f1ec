"""The server: its routes, the script that Streamlit runs, and the launcher."""
