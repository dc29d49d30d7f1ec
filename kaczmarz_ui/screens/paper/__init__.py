"""The Paper page, which pages/paper.py shows in the app."""
