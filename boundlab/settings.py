"""The values of parameters as text, so that a result can say what it holds for."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from .markup import cell

#: Each parameter's value, as `-p` takes it.
Settings = dict[str, str]


def _setting(value: object) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_setting, value))
    return str(value).lower() if isinstance(value, bool) else cell(getattr(value, "__name__", value))


def as_settings(values: Mapping[str, object]) -> Settings:
    return {name: _setting(value) for name, value in values.items() if value is not None}


def settings_text(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in as_settings(values).items())


def with_settings(title: str, values: Mapping[str, object]) -> str:
    """A name with its parameters, as in `min-index (p = 2/3,1/3)`."""
    settings = settings_text(values)
    return f"{title} ({settings})" if settings else title


def arguments_of(function: Callable[..., object]) -> dict[str, Any]:
    """Each argument with its default, which is None if it has none."""
    with suppress(TypeError, ValueError):
        found = inspect.signature(function).parameters.values()
        return {own.name: None if own.default is own.empty else own.default for own in found}
    return {}
