"""The Tomography page: its settings, controls, uploads and figures."""
