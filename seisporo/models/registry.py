"""The built-in models, by name."""

from collections.abc import Mapping
from dataclasses import replace

from seisporo.errors import InputError, suggest
from seisporo.models.base import Model
from seisporo.models.bounds import Bounds, Bounds2016

MODELS: dict[str, Model] = {model.name: model for model in (Bounds(), Bounds2016())}


def get_model(name: str, params: Mapping[str, float | str] | None = None) -> Model:
    """The model called `name`, with `params` in place of its defaults."""
    if name not in MODELS:
        raise InputError(f"There is no model called {name!r}.", suggest(str(name), MODELS))
    model = MODELS[name]
    known = [parameter.name for parameter in model.parameters]
    values = {}
    for key, value in (params or {}).items():
        if key not in known:
            raise InputError(f"The model {name} has no parameter {key!r}.", suggest(key, known))
        try:
            values[key] = float(value)
        except (TypeError, ValueError):
            raise InputError(
                f"The parameter {key} is {value!r}, which is not a number.",
                f"Give a number with no unit, such as its default of {getattr(model, key):g}.",
            ) from None
    return replace(model, **values)
