"""The errors that bad input raises."""


class InputError(Exception):
    """Input that cannot be used. The text names the cause and is fit to show to whoever sent it."""
