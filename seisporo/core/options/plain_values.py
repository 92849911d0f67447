"""Accept the values of options that are plainly right, without importing pydantic.

That import is a sixth of a small job. Whatever is not accepted here goes on to pydantic, which
alone refuses.
"""

import math
import operator
import re
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from seisporo.core.options.base import Rule, number_or_name, path_as_text

_LIMITS = ("gt", "ge", "lt", "le")
_AS_TEXT = {int: re.compile(r"[0-9]{1,9}"), float: re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")}


def plain_value(declared: Any, value: Any) -> Any:
    """The `value` as its `declared` type, or None if that takes a closer look."""
    kinds, rule = _members(declared), Rule()
    if len(kinds) == 1 and get_origin(kinds[0]) is Annotated:
        inner, rule, *more = get_args(kinds[0])
        if more or rule.convert not in (None, path_as_text, number_or_name):
            return None
        kinds, value = _members(inner), rule.convert(value) if rule.convert else value
    if len(kinds) == 1 and get_origin(kinds[0]) is Literal:
        return value if type(value) is str and value in get_args(kinds[0]) else None
    if kinds in ([int], [float]):
        is_text = type(value) is str and _AS_TEXT[kinds[0]].fullmatch(value)
        value = kinds[0](value) if is_text or (type(value) is int and abs(value) < 1e15) else value
    if type(value) not in kinds or type(value) not in (bool, int, float, str):
        return None
    if isinstance(value, str):
        return None if rule.limits or not value.isascii() else value
    is_inside = all(
        name in _LIMITS and getattr(operator, name)(value, limit)
        for name, limit in rule.limits.items()
    )
    return value if is_inside and (isinstance(value, int) or math.isfinite(value)) else None


def _members(declared: Any) -> list[Any]:
    is_union = get_origin(declared) in (Union, UnionType)
    return [kind for kind in get_args(declared) if kind is not NoneType] if is_union else [declared]
