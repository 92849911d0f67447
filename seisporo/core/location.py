"""Locate a store or a file, on a file system or at a URL in an object store."""

import os
import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path, PurePath, PurePosixPath
from urllib.parse import urlparse

from seisporo.core.errors import InputError

SCHEMES = ("s3", "gs", "az", "abfs", "abfss")
SEGY_SUFFIXES = (".sgy", ".segy")
_LOCAL = ("", "localhost")


@dataclass(frozen=True)
class Url:
    """A URL in an object store, with the few properties of a `Path` that messages need."""

    text: str

    @property
    def name(self) -> str:
        return PurePosixPath(self.text).name

    @property
    def stem(self) -> str:
        return PurePosixPath(self.text).stem

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.text).suffix

    @property
    def is_file(self) -> bool:
        """True if the name is that of a SEG-Y file.

        The bucket is not asked, because permission to read a store may not cover that request.
        """
        return self.suffix.lower() in SEGY_SUFFIXES

    def __str__(self) -> str:
        return self.text


Location = Path | Url


def is_url(text: object) -> bool:
    return isinstance(text, str) and re.match(r"[a-zA-Z][a-zA-Z0-9]+://", text) is not None


def locate(given: str | PathLike[str] | Url) -> Location:
    if isinstance(given, Url):
        return given
    if not isinstance(given, str) or not is_url(given):
        return Path(given)
    parts = urlparse(given)
    if parts.scheme == "file":
        from urllib.request import url2pathname

        host = f"//{parts.netloc}" if os.name == "nt" and parts.netloc not in _LOCAL else ""
        return Path(url2pathname(host + parts.path))
    if parts.scheme not in SCHEMES or not parts.path.strip("/"):
        raise InputError(
            f"{given} is not the URL of a store or a file in a bucket.",
            f"Give one such as s3://bucket/name.zarr. The schemes are {', '.join(SCHEMES)}.",
        )
    if odd := re.search(r"[#?%]", given):
        raise InputError(
            f"In the URL {given}, {odd[0]} would not be part of the name.", "Leave it out."
        )
    return Url(given.rstrip("/"))


def absolute(given: str | PathLike[str] | Url) -> str:
    """Return an absolute path or a URL, which means the same from any working folder."""
    location = locate(given)
    return str(location.resolve() if isinstance(location, Path) else location)


def overlap(first: Location, second: Location) -> bool:
    """Return whether two locations are the same, or one lies inside the other."""
    if isinstance(first, Url) != isinstance(second, Url):
        return False
    # On Windows, names have backslashes and their case does not matter.
    kind = PurePosixPath if isinstance(first, Url) else PurePath
    one, other = kind(absolute(first)), kind(absolute(second))
    return one.is_relative_to(other) or other.is_relative_to(one)
