"""The options of maps and volumes between two horizons."""

from typing import Annotated, Any

from seisporo.core.options.base import Domain, Heading, NumberOrName, Options, Rule, choose, option


class BetweenOptions(Options):
    """Which rock to sum."""

    heading = Heading.INTERVAL

    top: NumberOrName | None = option("M|FILE", "a depth or a horizon; default: each zone's")
    base: NumberOrName | None = option("M|FILE", "likewise")
    domain: Domain | None = choose("of a top and a base that do not say; a time is in s")
    zone: str | None = option("NAME", "only this zone of the store")
    contact: NumberOrName | None = option("M|FILE", "leave out all that lies below this depth")
    polygon: Any = option("FILE", "leave out all that lies outside it: x and y, or GeoJSON")
    net_to_gross: NumberOrName | None = option(
        "NUMBER|FILE|store", "count only this share of sand, with its own porosity"
    )
    cutoff: Annotated[float, Rule(ge=0, lt=1)] | None = option(
        "FRACTION", "count only samples with at least this porosity"
    )
