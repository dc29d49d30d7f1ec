"""Where matrices come from."""
