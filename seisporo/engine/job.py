"""Everything that decides the numbers in a store."""

from seisporo.inversion.options import RockOptions
from seisporo.io.grid import Domain
from seisporo.io.options import NumberOrName
from seisporo.io.source import ReadOptions
from seisporo.velocity.correction import CorrectionOptions
from seisporo.velocity.interval import IntervalOptions
from seisporo.velocity.resampling import AxisOptions
from seisporo.velocity.wells import CheckshotOptions


class Job(
    RockOptions, AxisOptions, CheckshotOptions, CorrectionOptions, IntervalOptions, ReadOptions
):
    """The options of `seisporo map`, under the same names."""

    delta: NumberOrName = 0.0
    output_domain: Domain = "depth"
    clay_domain: Domain | None = None
    keep_velocity: bool = False

    @property
    def file_names(self) -> list[str]:
        """The inputs other than the velocity."""
        seabed = None if self.seabed in ("auto", "none") else self.seabed
        given = (*self.rock_files, self.delta, seabed, *self.checkshot)
        return [value for value in given if isinstance(value, str)]
