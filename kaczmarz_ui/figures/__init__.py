"""Plotly figures as plain dictionaries, which are a hundred times faster to build than objects."""
