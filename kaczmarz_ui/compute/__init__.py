"""Runs and their set-up, shared among visitors and cut into frames."""
