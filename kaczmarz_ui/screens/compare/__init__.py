"""The Compare page, which pages/compare.py shows in the app."""
