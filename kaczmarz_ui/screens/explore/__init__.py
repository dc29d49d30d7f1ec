"""Explore, the home page: its controls, its curves, and the ways to look inside a run."""
