"""The one exception that callers are expected to catch."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy.

    Example:
        >>> kc.solve([[1]], [1], eta=0)
        Traceback (most recent call last):
        kaczmarz_core.errors.InputError: eta (η) must be a number in (0, 1], not 0. Try 0.1.
    """
