"""The one exception that the package raises for bad data and bad options."""


class VqeError(ValueError):
    """Bad data or a bad option. The message is one line that names the cause."""
