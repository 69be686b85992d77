"""The check on a whole-number parameter."""

from boundlab import InputError


def require_integer(name: str, value: object, least: int, most: int) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or not least <= value <= most:
        raise InputError(f"parameter {name} must be an integer from {least} to {most:,}, not {value}")
