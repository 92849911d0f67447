"""Check a user's options against their description, and say plainly what is wrong."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from seisporo.errors import InputError, suggest

Options = TypeVar("Options", bound=BaseModel)


def parse_options(kind: type[Options], given: Mapping[str, Any]) -> Options:
    """Options that are None count as left out."""
    given = {name: value for name, value in given.items() if value is not None}
    try:
        return kind(**given)
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][0])
        if problem["type"] == "extra_forbidden":
            remedy = suggest(name, kind.model_fields)
            raise InputError(f"There is no option called {name!r}.", remedy) from None
        option = f"--{name.replace('_', '-')}"
        if problem["type"] == "missing":
            raise InputError(f"No {name} was given.", f"Add {option}.") from None
        rule = problem["msg"].removeprefix("Value error, ").replace("Input", "It")
        value = str(given.get(name))[:60]
        raise InputError(f"{value!r} is not a valid {name}.", f"Change {option}. {rule}.") from None
