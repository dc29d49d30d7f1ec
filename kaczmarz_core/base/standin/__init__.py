"""NumPy versions of the parts of SciPy that the lab uses, for where SciPy is not installed.

They have SciPy's names, but accept only the arguments that the lab passes.
"""
