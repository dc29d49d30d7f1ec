"""Plotly figures as plain dictionaries, which take a hundredth of the time of `go.Figure`."""
