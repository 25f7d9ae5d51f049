"""Failures that are the input's fault. Their text is a sentence for the user."""


class InputError(Exception):
    """The base of every error that is shown as a message, without a traceback."""


class InfeasibleError(InputError):
    """No plan meets the constraints, or none could be found."""


class UnsupportedError(InputError):
    """The method cannot honour a feature of the network or an objective."""
