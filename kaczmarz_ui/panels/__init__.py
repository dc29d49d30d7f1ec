"""Larger pieces of pages, made of Streamlit widgets."""
