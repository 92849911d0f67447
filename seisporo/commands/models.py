"""Build the text of `seisporo models`."""

import textwrap

from seisporo.models.base import Model
from seisporo.models.parameters import Parameterised
from seisporo.models.registry import MODELS, AnyModel, get_model
from seisporo.models.trend import CompactionTrend


def list_models(name: str | None) -> str:
    """Describe the model `name`, or the compaction trend for "trend", or everything for None."""
    trend = f"The compaction trend (--trend KEY=VALUE)\n{_parameters(CompactionTrend())}"
    if name is not None:
        return trend if name == "trend" else _model(get_model(name))
    closing = "Choose with --model NAME, and change a parameter with --param KEY=VALUE."
    return "\n\n".join([*map(_model, MODELS.values()), trend, closing])


def _model(model: AnyModel) -> str:
    facts = (
        ["Porosity {:g} to {:g}".format(*model.porosity_range)] if isinstance(model, Model) else []
    )
    if model.stress_range:
        facts.append("Net stress {:g} to {:g} MPa".format(*model.stress_range))
    clay = model.default_clay
    facts.append("Takes no clay" if clay is None else f"Default clay: {clay:g}")
    return f"{model.name}\n  {model.rocks}\n  {'. '.join(facts)}\n{_parameters(model)}"


def _parameters(owner: Parameterised) -> str:
    lines = (f"{p.name:<22}{p.text:>10} {p.unit:<6} {p.meaning}" for p in owner.parameters)
    wrapper = textwrap.TextWrapper(100, " " * 4, " " * 44, break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, lines))
