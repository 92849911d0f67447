"""Draw the effect of a pore fluid on the velocity of a rock."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from seisporo.api.fluids import substitute_fluid
from seisporo.plots import style


def plot_saturation(
    velocity: float, porosity: float, fluid: str, *, ax: Axes | None = None, **options: Any
) -> Axes:
    """Draw a rock's velocity against its saturation, for a fluid that is finely mixed or patchy.

    Args:
        velocity: The P-wave velocity in m/s of the rock in brine.
        porosity: The porosity of the rock, as a fraction.
        fluid: "oil", "gas" or "co2".
        ax: The axes to draw in. By default a new figure is made.
        **options: The other arguments of `substitute_fluid`. ``pore_pressure`` in MPa and
            ``temperature`` in degrees Celsius are required.

    Returns:
        The axes that were drawn in.

    Examples:
        >>> ax = seisporo.plot_saturation(3000, 0.25, "gas", pore_pressure=21, temperature=72)
    """
    saturation = np.linspace(0, 1, 101) ** 2
    even, patchy = (
        substitute_fluid(
            velocity, porosity, fluid, saturation=saturation, patchy=is_patchy, **options
        ).velocity
        for is_patchy in (False, True)
    )
    ax, name = style.one_axes(ax, (6.5, 4.5)), fluid.lower().replace("co2", "CO2")
    ax.fill_between(saturation, even, patchy, color=style.BOUNDS, alpha=0.5, linewidth=0)
    ax.plot(saturation, patchy, color=style.QUANTILES, label="in patches, at the stiffest")
    ax.plot(saturation, even, color=style.ESTIMATE, label="finely mixed")
    ax.set(xlabel=f"saturation of {name} (fraction)", ylabel=style.VELOCITY_LABEL, xlim=(0, 1))
    style.set_title(ax, f"A rock with a porosity of {porosity:g}, and {velocity:g} m/s in brine")
    ax.legend(fontsize="small")
    return ax
