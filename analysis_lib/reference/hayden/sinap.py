"""Reanalysis of the first guess by way of its height tendency: Hayden (1968), sections 2.1, 2.3 and 2.4.

Positions are in mesh lengths from the lower left point. Everything is computed in the precision of the arrays
that are passed in.
"""

from typing import NamedTuple

import numpy as np

from analysis_lib.arrays import Floats, Mask
from analysis_lib.earth import GRAVITY_MS2
from analysis_lib.reference.barotropic import Model
from analysis_lib.reference.fields import geostrophic_wind
from analysis_lib.reference.hayden import analysis as hayden
from analysis_lib.reference.outcome import Tally


class Patches(NamedTuple):
    """Round alterations of the tendency. `change_m` is at the centre, in an hour or in twelve."""

    x: Floats
    y: Floats
    radius: Floats
    change_m: Floats


def altered(tendency: Floats, patches: Patches, inside: Mask, tally: Tally) -> Floats:
    """Each patch adds its change times (1 - d^2 / R^2)^2 within its radius. The boundary is left alone."""
    y, x = np.indices(tendency.shape, tendency.dtype)[..., None]
    is_free = hayden.surrounded(inside)
    share = np.maximum(1 - ((x - patches.x) ** 2 + (y - patches.y) ** 2) / patches.radius**2, 0)
    share[~is_free] = 0
    tally.add("points reanalysed", is_free.sum())
    tally.add("alterations tried", is_free.sum() * len(patches.x))
    tally.add("alterations added", np.count_nonzero(share))
    return tendency + share**2 @ patches.change_m


def by_instantaneous_tendency(guess_m: Floats, tendency: Floats, patches: Patches, model: Model) -> Floats:
    """Steps i to iv: forecast one hour, hindcast with the altered tendency, and smooth."""
    hindcast_m = guess_m + tendency - altered(tendency, patches, model.inside, model.tally)
    model.tally.add("points smoothed", hayden.surrounded(model.inside).sum())
    return hayden.smooth(hindcast_m, model.inside)


def by_gross_tendency(guess_m: Floats, old_m: Floats, patches: Patches, model: Model) -> Floats:
    """Alter the 12-hour change from the old analysis to the guess, and add it to the old analysis."""
    return old_m + altered(guess_m - old_m, patches, model.inside, model.tally)


def with_bogus_values(reports: hayden.Observed, count: int, height_m: Floats) -> hayden.Observed:
    """Give the last reports, which stand on grid points, the height and geostrophic wind of a map."""
    at = reports.y[-count:].astype(int), reports.x[-count:].astype(int)
    factor = (GRAVITY_MS2 / hayden.MESH_M * reports.map_factor / reports.coriolis_per_s)[-count:]
    u, v = geostrophic_wind(height_m, np.ones_like(height_m))
    return reports._replace(
        height_m=np.append(reports.height_m[:-count], height_m[at]),
        u_ms=np.append(reports.u_ms[:-count], factor * u[at]),
        v_ms=np.append(reports.v_ms[:-count], factor * v[at]),
    )
