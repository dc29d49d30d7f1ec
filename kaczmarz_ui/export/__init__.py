"""An experiment in forms that leave the app."""
