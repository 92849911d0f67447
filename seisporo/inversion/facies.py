"""Translate facies, given as codes or as words, into types of rock."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float32, UInt8, flat_view
from seisporo.core.errors import InputError, suggest
from seisporo.core.location import locate
from seisporo.core.rock_types import ROCK_WORDS, RockType, rock_of
from seisporo.inversion.recipe import Recipe
from seisporo.io.text.numbers import parse_number
from seisporo.kernels.traces import classify
from seisporo.velocity.companions import FACIES, is_volume

_HOW = "Say what each code means, such as --facies 1=sand,2=shale,3=none,0=mixture."


class FaciesCodes(NamedTuple):
    codes: Float32
    types: UInt8

    @classmethod
    def of(cls, stated: Mapping[str, str], attributes: Mapping[Any, Any]) -> "FaciesCodes":
        """Build the table of codes from `stated`, which is the user's table.

        The CF `attributes` of the volume supply the codes that the user left out.
        """
        values = np.atleast_1d(attributes.get("flag_values", [])).tolist()
        meanings = str(attributes.get("flag_meanings", "")).split()
        in_volume = zip(values, meanings, strict=True) if len(values) == len(meanings) else ()
        table = {float(code): type_of(word, stated) for code, word in in_volume}
        for code, word in stated.items():
            if (number := parse_number(code, ".")) is not None:
                table[number] = rock_of(word)
        known = {code: rock for code, rock in table.items() if rock is not None}
        if not known:
            raise InputError("Nothing says which rock each code of the facies stands for.", _HOW)
        return cls(np.array(list(known), np.float32), np.array(list(known.values()), np.uint8))

    @property
    def possible(self) -> list[RockType]:
        """The types of rock that may occur. A gap in the facies counts as rock of unknown type."""
        return sorted({RockType.MIXTURE, *map(RockType, self.types.tolist())})

    def __call__(self, values: Array) -> UInt8:
        """Return the `RockType` of each code, and refuse a code that has none."""
        flat, types = flat_view(values, np.float32), np.empty(np.shape(values), np.uint8)
        classify(flat, self.codes, self.types, types.reshape(-1))
        if types.max(initial=0) > max(RockType):
            code = flat[types.reshape(-1).argmax()]
            remedy = (
                _HOW if code == round(code) else "Give whole codes, which were not interpolated."
            )
            raise InputError(f"The facies hold the code {code:.8g}, which has no rock.", remedy)
        return types


def type_of(label: str, stated: Mapping[str, str]) -> RockType | None:
    """Return the rock type of a lithology, from the user's table or else from its name."""
    table = {key.strip().casefold(): word for key, word in stated.items()}
    return rock_of(table.get(label.strip().casefold(), label))


def types_of_words(words: Array, stated: Mapping[str, str]) -> UInt8:
    labels, which = np.unique(words.astype(str), return_inverse=True)
    types = [type_of(label or "mixture", stated) for label in labels.tolist()]
    if None in types:
        label = str(labels[types.index(None)])
        raise InputError(f"There is no rock called {label!r}.", suggest(label, ROCK_WORDS))
    return np.array(types, np.uint8)[which].reshape(words.shape)


def facies_file(recipe: Recipe) -> str | None:
    """Return the volume of facies that the option `rock` names, if any. Refuse a missing file."""
    name = recipe.facies_source
    if name is None:
        if recipe.options.facies:
            raise InputError("There are no facies for --facies to name.", "Give --rock a volume.")
        return None
    location = locate(name)
    if isinstance(location, Path) and not location.exists():
        raise InputError(f"There is no rock or file called {name!r}.", suggest(name, ROCK_WORDS))
    if not is_volume(FACIES, name):
        raise InputError(
            f"{name} is text, and no volume of facies.",
            "For rock between depths or horizons, give zones in a job file.",
        )
    return name
