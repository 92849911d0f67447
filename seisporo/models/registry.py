"""Look up the built-in models by name."""

from collections.abc import Mapping
from typing import Any

from seisporo.core.errors import InputError, suggest
from seisporo.models.base import Model
from seisporo.models.bounds import Bounds, Bounds2016
from seisporo.models.chalk import Chalk
from seisporo.models.critical import CriticalPorosity
from seisporo.models.empirical import Gardner, Han, Raymer, Wyllie
from seisporo.models.mixtures import BoundAveraging, Mixture, Textural
from seisporo.models.sands import ConstantCement, ContactCement, FriableSand, MarineSediment

AnyModel = Model | Mixture

_BUILT_IN: tuple[AnyModel, ...] = (
    Bounds(),
    Bounds2016(),
    Textural(),
    BoundAveraging(),
    Chalk(),
    Wyllie(),
    Raymer(),
    Han(),
    CriticalPorosity(),
    FriableSand(),
    ContactCement(),
    ConstantCement(),
    MarineSediment(),
    Gardner(),
)
MODELS = {model.name: model for model in _BUILT_IN}


def get_model(model: Any, params: Mapping[str, Any] | None = None) -> AnyModel:
    """Return the `model`, given by name or as an object, with `params` replacing its defaults."""
    if isinstance(model, Model | Mixture):
        return model.with_params(params or {})
    if not isinstance(model, str):
        what = "class" if isinstance(model, type) else type(model).__name__
        raise InputError(
            f"The model is a {what}.",
            "Give a name from `seisporo models`, or an instance of a subclass of seisporo.Model.",
        )
    if model not in MODELS:
        raise InputError(f"There is no model called {model!r}.", suggest(model, MODELS))
    return MODELS[model].with_params(params or {})


def is_built_in(model: AnyModel) -> bool:
    return type(model) is type(MODELS.get(model.name))
