"""The Geometry page: its settings and controls, and its figures of lines and of planes."""
