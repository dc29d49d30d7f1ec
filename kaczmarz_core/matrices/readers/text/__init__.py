"""Formats that are text, and tables of cells."""
