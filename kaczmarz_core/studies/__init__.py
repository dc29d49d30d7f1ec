"""The mathematics of the pages. Each module is used whole, as in `theory.rk_rate`."""
