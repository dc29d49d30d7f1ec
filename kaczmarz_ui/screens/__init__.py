"""A folder for each page: its settings, its view (from a link to a frame), figures and panels."""
