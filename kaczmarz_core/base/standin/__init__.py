"""A little of SciPy, in NumPy: under SciPy's names, but only for the calls that we make."""
