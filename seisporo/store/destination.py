"""Claim an output for one job, start or resume it, and finish it.

A store is written in place, and is marked unfinished meanwhile. If a finished store is to be
replaced, the job writes to OUT.partial, so that the old store stays until the new one is complete.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from seisporo.core.errors import InputError
from seisporo.core.location import Location, absolute, locate, overlap
from seisporo.store.backends import open_folder
from seisporo.store.checksums import sealed, unsealed
from seisporo.store.folder import STARTED, WORK, Folder
from seisporo.store.metadata import METADATA, as_json, own_attributes
from seisporo.store.writer import DONE

_HIDING_SUFFIXES = (".sgy", ".segy", ".nc", ".npy", ".toml")
_INPUTS = ("input_fingerprint", "companion_fingerprints", "calibration", "inputs_modified")


class Destination:
    def __init__(self, output: Location, overwrite: bool, resume: bool, sync: bool = True) -> None:
        self._final, self._overwrite, self._resume = open_folder(output), overwrite, resume
        self._aside = open_folder(locate(f"{absolute(output)}.partial"))
        self._final.syncs = self._aside.syncs = sync
        self._aside.guard_by(self._final)
        self._scratch, self._scratch_count = open_folder(locate(f"{absolute(output)}.scratch")), 0
        self.folder = self._final
        """The folder that the job writes to: the output itself, or OUT.partial."""

    @contextmanager
    def claimed(self, inputs: Iterable[Location]) -> Iterator[None]:
        output = self._final.location
        if output.suffix.lower() in _HIDING_SUFFIXES:
            raise InputError(
                f"The output is a zarr store, which the name {output} would hide.",
                f"Call it {output.stem}.zarr.",
            )
        for location in inputs:
            if any(overlap(folder.location, location) for folder in self._folders):
                raise InputError(
                    f"Writing {output} would change the input {location}.", "Choose another output."
                )
        for folder in self._folders:
            own_attributes(folder)  # refuse a foreign folder before a lock is put in or beside it
        with self._final.locked():
            self._require_permission()
            try:
                yield
            finally:
                if self._scratch_count and self._scratch.is_empty():
                    self._scratch.remove()

    def scratch(self) -> Folder:
        """Return a new, empty folder beside the store, which is removed when the claim ends."""
        if not self._scratch.is_empty():
            raise InputError(
                f"{self._scratch.location} is in the way of the job's copy of an input.",
                "Move it away.",
            )
        if not self._scratch_count:
            self._scratch.remove()  # what a killed job left
        self._scratch_count += 1
        folder = open_folder(locate(f"{self._scratch.location}/{WORK}/{self._scratch_count}"))
        folder.syncs = False
        return folder

    def earlier_run(self) -> dict[str, Any] | None:
        """Return the attributes and the start record of the run to resume, or None."""
        for folder in self._folders[::-1] if self._resume else ():
            if attributes := own_attributes(folder):
                self.folder = folder
                if attributes.get("finished"):
                    return attributes
                if "job" in attributes and (started := unsealed(folder.read(STARTED))):
                    return attributes | dict(started)
                self._overwrite = True  # killed before its first tile, or its start record is lost
                return None
        return None

    def continues(self, earlier: Mapping[str, Any] | None, now: Mapping[str, Any]) -> bool:
        """Return whether `earlier` is the same job. Refuse a different one without --overwrite."""
        if earlier is None:
            return False
        now = json.loads(as_json(now))
        difference = _difference(earlier, {key: now[key] for key in now if key in earlier})
        if difference and not self._overwrite:
            raise InputError(
                f"{self.folder.location} cannot be resumed: {difference}.",
                "Run it as before, or start again with --overwrite.",
            )
        return not difference

    def start(self) -> None:
        """Choose where a new run is written."""
        is_finished = (own_attributes(self._final) or {}).get("finished")
        self.folder = self._aside if is_finished else self._final
        if self.folder is self._final:
            self._aside.remove()

    def clear(self, group: Mapping[str, Any]) -> None:
        """Empty the folder, and write the metadata of the new `group`.

        The order of the steps ensures that a killed job leaves a recognisable store, marked as not
        begun.
        """
        self.folder.remove(DONE)
        self.folder.remove(WORK)
        self.folder.prepare()
        self.folder.write(METADATA, as_json(group))
        self.folder.sync(METADATA)
        self.folder.remove(keep=METADATA)

    def mark_started(self, record: Mapping[str, Any]) -> None:
        self.folder.write(STARTED, sealed(record))

    def abandon(self) -> None:
        self.folder.remove()

    def finish(self, group: Mapping[str, Any] | None) -> None:
        """Mark the store finished, and move it to the output's name.

        `group` is the final metadata, or None if an interrupted run has already written it.
        """
        if group is not None:
            self.folder.sync()  # only what is on the disk may be called finished
            self.folder.write(METADATA, as_json(group))
        self.folder.sync(METADATA)
        self.folder.remove(WORK)
        self._final.publish(self.folder)

    @property
    def _folders(self) -> list[Folder]:
        return [self._final, self._aside]

    def _require_permission(self) -> None:
        for folder in self._folders[::-1]:
            attributes = own_attributes(folder)
            if attributes is None or self._overwrite or self._resume:
                continue
            if attributes.get("finished") and folder is self._final:
                raise InputError(
                    f"{folder.location} already exists.", "Choose another name, or add --overwrite."
                )
            raise InputError(
                f"{folder.location} holds an unfinished run.",
                "Add --resume to finish it, or --overwrite to start again.",
            )


def _difference(then: Mapping[str, Any], now: Mapping[str, Any]) -> str | None:
    if (version := then.get("seisporo_version")) != now["seisporo_version"]:
        return f"it was begun by seisporo {version}"
    for name, value in now["job"].items():
        if (before := then["job"].get(name)) != value:
            if isinstance(before, dict) and isinstance(value, dict):
                name = next(key for key in (*value, *before) if before.get(key) != value.get(key))
                before, value = before.get(name), value.get(name)
            return f"{name} was {before} and is now {value}"
    for name in _INPUTS:
        if name in now and then[name] != now[name]:
            return "an input has been modified since"
    return "it has other tiles (--tile-traces)" if now.get("tiling") != then.get("tiling") else None
