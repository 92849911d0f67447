"""The zarr store of results: lay it out, fill it tile by tile, and mark it finished."""

import json
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
import zarr
from zarr.codecs import BloscCodec

from seisporo.arrays import Array, Window
from seisporo.errors import InputError
from seisporo.flags import Flag
from seisporo.io.files import require_readable
from seisporo.io.grid import Axis, Survey
from seisporo.kernels.rounding import round_to_step
from seisporo.version import __version__

FORMAT_VERSION = 1
_STEPS = {"porosity": 2.0**-14, "clay": 2.0**-14, "stress": 2.0**-8, "overpressure": 2.0**-8}
"""Variables are stored in multiples of these, which zeroes the bits that would not compress."""
_FILL_VALUES = {"flags": int(Flag.NO_DATA), "zone": 255}


def store_attributes(path: Path) -> dict[str, Any] | None:
    """The group attributes, if `path` is a seisporo store."""
    try:
        attributes = dict(json.loads((path / "zarr.json").read_bytes())["attributes"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return attributes if "seisporo_format" in attributes else None


def open_store(path: Path) -> xr.Dataset:
    require_readable(path)
    if store_attributes(path) is None:
        raise InputError(
            f"{path} is not a seisporo store.",
            "Give what `seisporo map` wrote. With --keep-velocity it holds the velocity too.",
        )
    store: xr.Dataset = xr.open_zarr(path)
    return store


class StoreWriter:
    """Each tile is exactly one chunk of each variable, so tasks never share a file."""

    def __init__(
        self,
        path: Path,
        survey: Survey,
        axis: Axis,
        tile_shape: tuple[int, ...],
        variables: Mapping[str, tuple[type[np.generic], dict[str, Any]]],
        attributes: Mapping[str, Any],
    ) -> None:
        self._path = path
        self._group = zarr.create_group(
            path,
            zarr_format=3,
            attributes={
                "Conventions": "CF-1.11",
                "seisporo_format": FORMAT_VERSION,
                "seisporo_version": __version__,
                **attributes,
                "finished": False,
            },
        )
        for name, (dims, values, labels) in (survey.coordinates() | axis.coordinates()).items():
            self._group.create_array(name, data=values, dimension_names=dims, attributes=labels)
        coordinates = {"coordinates": " ".join(survey.per_trace)} if survey.per_trace else {}
        self._arrays = {
            name: self._group.create_array(
                name,
                shape=(*survey.shape, axis.size),
                chunks=(*tile_shape, axis.size),
                dtype=np.dtype(dtype),
                # A chunk that was never written must not read as good rock.
                fill_value=_FILL_VALUES.get(name, np.nan),
                compressors=BloscCodec(cname="lz4", shuffle="bitshuffle"),
                dimension_names=(*survey.dims, axis.domain),
                attributes=labels | coordinates,
                # Looking for empty chunks costs more than compressing them.
                config={"write_empty_chunks": True},
            )
            for name, (dtype, labels) in variables.items()
        }

    def write(self, window: Window, tile: Mapping[str, Array]) -> None:
        """Store one tile, given as (trace, sample). It is rounded in place."""
        lateral = [part.stop - part.start for part in window]
        for name, array in self._arrays.items():
            if step := _STEPS.get(name.partition("_")[0]):
                round_to_step(tile[name].reshape(-1), np.float32(step))
            array[window] = tile[name].reshape(*lateral, -1).astype(array.dtype, copy=False)

    def finish(self, attributes: Mapping[str, Any]) -> None:
        self._group.update_attributes({**attributes, "finished": True})
        with warnings.catch_warnings():
            # zarr calls consolidated metadata unofficial, and xarray warns where it is missing.
            warnings.filterwarnings("ignore", message="Consolidated metadata")
            zarr.consolidate_metadata(self._path)
