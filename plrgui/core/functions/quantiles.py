"""The change between points of the unit cube and standard normal variables."""

import numpy as np

from plrgui.core.support.arrays import Floats


def normals(x: Floats) -> Floats:
    """Return the standard normal quantile of each coordinate."""
    from scipy.special import ndtri

    return np.asarray(ndtri(np.maximum(x, 2.0**-54)))


def in_cube(z: Floats) -> Floats:
    """Return the points with these normal quantiles, off the faces, where a `ppf` is infinite."""
    from scipy.special import ndtr

    return np.asarray(np.clip(ndtr(z), 2.0**-53, 1 - 2.0**-53))
