"""The settings of the pages that do not show the shared experiment."""
