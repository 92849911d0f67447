"""Everything that decides the numbers in a store."""

from os import PathLike, fspath
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from seisporo.velocity.volume import VelocityOptions


def _number_or_name(value: Any) -> Any:
    """Text that reads as a number is one, as it would be on the command line."""
    if isinstance(value, PathLike):
        return fspath(value)
    if isinstance(value, str):
        try:
            return float(value)
        except ValueError:
            return value
    return value


NumberOrName = Annotated[float | str, BeforeValidator(_number_or_name)]


class Job(VelocityOptions):
    """The options of `seisporo map`, under the same names."""

    model: str = "bounds"
    params: dict[str, float | str] = Field(default_factory=dict)
    clay: NumberOrName | None = None
    seabed: NumberOrName = "auto"
    keep_velocity: bool = False

    @property
    def file_names(self) -> list[str]:
        """The inputs other than the velocity."""
        given = (self.clay, None if self.seabed in ("auto", "none") else self.seabed)
        return [value for value in given if isinstance(value, str)]
