"""Streamlit widgets and components that several pages use."""
