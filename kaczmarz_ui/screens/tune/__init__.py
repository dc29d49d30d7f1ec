"""The Tune page, which maps a method's cost over its parameters."""
