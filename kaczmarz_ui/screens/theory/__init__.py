"""The Theory page, which pages/theory.py shows in the app."""
