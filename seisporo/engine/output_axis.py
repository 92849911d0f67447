"""Decide the vertical axis of the store."""

import numpy as np

from seisporo.core.errors import InputError
from seisporo.core.grid import Axis, windows
from seisporo.core.options.base import Domain
from seisporo.core.options.volumes import OutputOptions
from seisporo.velocity.conditioning import Conditioning
from seisporo.velocity.resampling import live_range, regular_axis

# Up to this many samples, every trace is examined. Beyond it, a second pass would cost too much.
_EXACT_UP_TO = 2**22
_PATCHES, _PATCH_TRACES = 128, 4
_MARGIN = 0.03


def plan_output_axis(conditioning: Conditioning, options: OutputOptions) -> Axis | None:
    """Return a regular axis to resample onto, or None if the input's samples are kept."""
    domain, correction = conditioning.output_domain, conditioning.correction
    step, end = options.step_and_end(domain)
    other: Domain = "time" if domain == "depth" else "depth"
    if any(value is not None for value in (*options.step_and_end(other), options.start(other))):
        raise InputError(
            f"The output is in {domain}, and its axis was described in the other domain.",
            "Use --dz and --max-depth for depth, or --dt and --max-time with --output-domain time.",
        )
    given = correction.frame.axis
    if domain == given.domain:
        if step is None and (domain == "time" or not correction.keeps_times):
            return None
        step = step or given.step

    survey = conditioning.volume.survey
    exact = survey.size * given.size <= _EXACT_UP_TO
    if exact:
        parts = list(windows(survey.shape, survey.tile_shape(given.size)))
    else:
        parts = survey.patches(_PATCHES, _PATCH_TRACES)
    blocks = (conditioning.apply(given).block for given in conditioning.read_each(parts))
    ranges = np.concatenate([live_range(block.velocity, block.levels) for block in blocks])
    if not exact:
        ranges[:, 1] += _MARGIN * np.abs(ranges[:, 1])
    return regular_axis(domain, ranges, correction.frame.datum, step, end)
