"""Reports as the least-squares methods take them."""

from dataclasses import dataclass, fields

import numpy as np

from analysis_lib.arrays import Floats, Mask


@dataclass(frozen=True, eq=False)
class Observed:
    """Reports on a pressure surface. Winds are along the grid's axes, and NaN is a missing value."""

    x: Floats
    y: Floats
    height_m: Floats
    u_ms: Floats
    v_ms: Floats
    wind_factor: Floats  # m g / f: the geostrophic wind for a slope of 1 m in a mesh length

    def take(self, mask: Mask) -> "Observed":
        return Observed(*(getattr(self, column.name)[mask] for column in fields(self)))

    @property
    def heights(self) -> "Observed":
        return self.take(~np.isnan(self.height_m))

    @property
    def winds(self) -> "Observed":
        return self.take(~np.isnan(self.u_ms))
