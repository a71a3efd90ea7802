"""Principal components of a curve's rates, which Botkuljak (2024) takes of levels and of changes."""

import numpy as np

from xlcurves.arrays import Floats


def principal_components(rates: Floats) -> tuple[Floats, Floats]:
    """Each component's share of the variance, and its loadings, from rates by period and tenor.

    They are the eigenvectors of the covariance, by the singular values of the centred rates. The longest tenor's
    loading is positive. A component that is only rounding is left out.
    """
    _, sizes, axes = np.linalg.svd(rates - rates.mean(axis=0), full_matrices=False)
    real = sizes > max(1e-5 * sizes[0], 1e-12)
    return sizes[real] ** 2 / (sizes @ sizes), axes[real] * np.copysign(1, axes[real, -1:])
