"""Define the types of rock that have a curve, and the words that geologists use for them."""

import re
from enum import IntEnum


class RockType(IntEnum):
    MIXTURE = 0
    """Rock of unknown type, or of several."""
    SAND = 1
    SHALE = 2
    CARBONATE = 3
    NONE = 4
    """Rock that gets no porosity, such as salt, basalt or basement."""
    CLEAN_SAND = 5
    """Net reservoir sand, without shale beds or cemented streaks."""

    @classmethod
    def of(cls, word: str) -> "RockType":
        return cls[word.upper().replace("-", "_")]

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", "-")

    @property
    def curve_name(self) -> str:
        return self.name.lower()


ROCK_WORDS = tuple(rock.word for rock in RockType)
SANDS = (RockType.SAND, RockType.CLEAN_SAND)
CALCITE_DENSITY = 2.71

_SYNONYMS = {
    RockType.MIXTURE: "mixture mixed unknown marl marlstone silt siltstone tuff diamictite "
    "conglomerate breccia heterolithic sandstone-shale shaly-sand shaly-sandstone sandy-shale",
    RockType.SAND: "sand sands sandstone sst ss arenite conglomeratic-sandstone",
    RockType.CLEAN_SAND: "clean-sand clean-sandstone net-sand",
    RockType.SHALE: "shale shales sh clay claystone clst mud mudstone",
    RockType.CARBONATE: "carbonate limestone lst ls chalk dolomite dolostone calcarenite "
    "calcilutite grainstone packstone wackestone",
    RockType.NONE: "none salt halite anhydrite gypsum evaporite coal basalt volcanic igneous "
    "granite basement metamorphic schist phyllite gneiss",
}
_BY_WORD = {word: rock for rock, words in _SYNONYMS.items() for word in words.split()}
FORCE_2020_CODES = {
    **{30000: "sandstone", 65030: "sandstone/shale", 65000: "shale", 80000: "marl"},
    **{74000: "dolomite", 70000: "limestone", 70032: "chalk", 88000: "halite"},
    **{86000: "anhydrite", 99000: "tuff", 90000: "coal", 93000: "basement"},
}
"""The lithology for each code in the lithology curve of the FORCE 2020 wells."""


def rock_of(label: str) -> RockType | None:
    """Return the rock type of a lithology such as "Sandstone" or "chalk", or None if unknown."""
    return _BY_WORD.get(re.sub(r"[\W_]+", "-", label.strip().lower()))


def formation_key(name: str) -> str:
    """Return a key that is the same for "HUGIN FM.", "Top Hugin" and "hugin".

    The key is empty if the name stands for no formation.
    """
    words = re.findall(r"[^\W_]+", name.casefold())
    key = " ".join(word for word in words if word not in ("fm", "formation", "top"))
    return "" if key in ("no formal name", "unknown", "undifferentiated", "nan") else key
