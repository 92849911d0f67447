"""The keywords of the public functions, as editors and type checkers see them."""

# Written by scripts/write_keywords.py from the classes of options. Change those, and run it.

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict


class ReadKeywords(TypedDict, total=False):
    domain: Literal["depth", "time"] | None
    velocity_type: Literal["interval", "rms", "average"] | None
    velocity_unit: Literal["m/s", "km/s", "ft/s"] | None
    quantity: Literal["velocity", "impedance", "slowness", "squared-slowness"] | None
    impedance_unit: Literal["m/s.g/cm3", "kg/m2/s", "km/s.g/cm3", "ft/s.g/cm3"] | None
    flip: bool | None
    crs: str | None
    inline_byte: int | None
    crossline_byte: int | None
    geometry: Literal["cube", "line"] | None
    sample_format: Literal["ibm", "ieee"] | None
    sample_interval: float | None
    first_sample: float | None
    depth_unit: Literal["m", "ft"] | None
    variable: str | None
    check_values: bool | None
    shape: Sequence[int] | str | None
    spacing: Sequence[float] | str | None
    dtype: Literal["float32", "float64", "big-float32", "big-float64"] | None
    vertical_axis: str | None
    batch: int | None
    line: str | None
    cdp_step: int | None
    cdps_per_inline: int | None


class PlaceKeywords(TypedDict, total=False):
    inline: float | None
    crossline: float | None
    depth: float | None
    time: float | None
    window: Sequence[float] | str | None


class LogKeywords(TypedDict, total=False):
    kb: float | None
    water_depth: float | None
    survey: str | PathLike[str] | None
    well_xy: Sequence[float] | str | None
    map_unit: Literal["m", "ft"] | None
    well_name: str | None
    add_log: str | PathLike[str] | Sequence[str | PathLike[str]] | None
    bit_size: float | None
    washout: float | None
    tops: str | PathLike[str] | None
    lithology: str | PathLike[str] | None
    depth_curve: str | None
    depth_unit: Literal["m", "ft"] | None
    sonic: str | None
    sonic_unit: Literal["us/ft", "us/m", "m/s", "km/s", "ft/s"] | None
    density: str | None
    gamma_ray: str | None
    caliper: str | None
    neutron: str | None
    water_saturation: str | None
    porosity_curve: str | None


class DensityKeywords(TypedDict, total=False):
    matrix_density: float | None
    fluid_density: float | None
    flushing: float | None


class FrameKeywords(TypedDict, total=False):
    seabed_domain: Literal["depth", "time"] | None
    horizon_unit: Literal["m", "ft"] | None
    ground: float | str | PathLike[str] | None
    datum: float | None
    top_velocity: float | None


class CorrectionKeywords(FrameKeywords, total=False):
    seabed: float | str | PathLike[str] | None
    scale: float | None
    restretch: bool | None


class PropertyKeywords(TypedDict, total=False):
    pore_pressure: float | None
    temperature: float | None
    salinity: float | None
    oil_density: float | None
    gas_oil_ratio: float | None
    gas_gravity: float | None
    pay_modulus: float | None
    pay_density: float | None


class PorosityKeywords(TypedDict, total=False):
    pore_pressure: float | None
    temperature: float | None
    salinity: float | None
    oil_density: float | None
    gas_oil_ratio: float | None
    gas_gravity: float | None
    pay_modulus: float | None
    pay_density: float | None
    contact: float | str | PathLike[str] | None
    gas_contact: float | str | PathLike[str] | None
    quantity: Literal["velocity", "impedance", "slowness", "squared-slowness"] | None
    impedance_error: float | str | None
    facies: Mapping[Any, str] | None
    zones: Sequence[Mapping[str, Any]] | None
    horizon_unit: Literal["m", "ft"] | None
    overpressure_zone: Sequence[float] | str | Sequence[Sequence[float] | str] | None
    trend: Any
    keep_stress: bool | None
    keep_trend: bool | None
    keep_overpressure: bool | None


class RockKeywords(PorosityKeywords, total=False):
    fluid: Literal["brine", "oil", "gas", "co2"] | None
    saturation: float | str | PathLike[str] | None
    model: Any
    params: Mapping[str, Any] | None
    calibration: Any
    velocity_error: float | str | None
    rock: str | PathLike[str] | None
    net_to_gross: float | str | PathLike[str] | None
    clay: float | str | PathLike[str] | None
    stress: float | str | PathLike[str] | None
    overpressure: float | str | PathLike[str] | None


class MapKeywords(ReadKeywords, RockKeywords, CorrectionKeywords, total=False):
    clay_domain: Literal["depth", "time"] | None
    velocity_model: str | PathLike[str] | None
    velocity_reading: Mapping[str, Any] | None
    smoothing: float | None
    lateral_smoothing: int | None
    delta: float | str | PathLike[str] | None
    checkshot: str | PathLike[str] | Sequence[str | PathLike[str]] | None
    well_xy: Sequence[float] | str | Sequence[Sequence[float] | str] | None
    well_lines: float | Sequence[float] | str | Sequence[float | Sequence[float] | str] | None
    well_name: str | Sequence[str] | None
    checkshot_columns: Sequence[str] | str | Sequence[Sequence[str] | str] | None
    kb: float | Sequence[float] | None
    survey: str | PathLike[str] | Sequence[str | PathLike[str]] | None
    fit: Literal["scale", "delta", "drift"] | None
    inline_range: Sequence[float] | str | None
    crossline_range: Sequence[float] | str | None
    cdp_range: Sequence[float] | str | None
    dz: float | None
    dt: float | None
    max_depth: float | None
    max_time: float | None
    output_domain: Literal["depth", "time"] | None
    min_depth: float | None
    min_time: float | None
    keep_velocity: bool | None
    resolution: float | None
    workers: int | None
    scheduler: Any
    tile_traces: int | None
    resume: bool | None
    overwrite: bool | None
    sync: bool | None
    strict: bool | None
    quiet: bool | None


class WellKeywords(LogKeywords, RockKeywords, DensityKeywords, total=False):
    gr_lines: Sequence[float] | str | Sequence[Sequence[float] | str] | None
    clay_mapping: Literal["mineral", "linear"] | None
    reject_bad_hole: bool | None
    checkshot: str | PathLike[str] | None
    checkshot_columns: Sequence[str] | str | None
    top_velocity: float | None
    upscale: float | None
    upscale_method: Literal["backus", "slowness"] | None
    cube: str | PathLike[str] | None


class VolumeKeywords(TypedDict, total=False):
    domain: Literal["depth", "time"] | None
    horizon_unit: Literal["m", "ft"] | None
    zone: str | None
    contact: float | str | PathLike[str] | None
    polygon: Any
    net_to_gross: float | str | PathLike[str] | None
    cutoff: float | None
    resolution: float | None
    velocity_error: float | str | None
    depth_error: float | None
    thickness_error: float | None
    contact_error: float | None
    net_to_gross_error: float | None
    saturation_error: float | None
    correlation_length: float | None
    realisations: int | None
    seed: int | None
    pore_pressure: float | None
    temperature: float | None
    volume_factor: float | None
    gas_volume_factor: float | None
    storage_efficiency: float | None
    matrix_density: float | None
    fluid_density: float | None
    flushing: float | None


class IntervalKeywords(VolumeKeywords, total=False):
    wells: Any
    workers: int | None
    scheduler: Any


class ReportKeywords(VolumeKeywords, total=False):
    top: float | str | PathLike[str] | None
    base: float | str | PathLike[str] | None


class CalibrateKeywords(RockKeywords, DensityKeywords, total=False):
    bin: float | None
    cube: str | PathLike[str] | None
    domain: Literal["depth", "time"] | None
    reach: float | None
    tops: str | PathLike[str] | None
    credit: str | None
