"""The exception that callers are expected to catch, and a subclass for the site."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy.

    Example:
        >>> kc.solve([[1]], [1], eta=0)
        Traceback (most recent call last):
        kaczmarz_core.errors.InputError: eta (η) must be a number in (0, 1], not 0. Try 0.1.
    """


class NeedsAppError(InputError):
    """Input that a browser cannot take, although the app on the user's computer can.

    The site answers an error of this kind by explaining how to run the app.
    """
