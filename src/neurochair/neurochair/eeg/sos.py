"""Second-order sections for streams of short blocks, in NumPy alone.

Importing `scipy.signal` takes longer than a simulated drive, and on so few samples `sosfilt` is nearly all
overhead. The tests hold all this to SciPy's results.
"""

import numpy as np
from numpy.typing import NDArray

from neurochair.core.errors import UserError
from neurochair.eeg.signal import Array


def require_rate(rate: float, highest: float) -> None:
    if highest >= rate / 2:
        raise UserError(
            f"EEG sampled at {rate:g} Hz cannot hold the {highest:g} Hz that this decoder needs. "
            f"Sample at more than {2 * highest:g} Hz."
        )


def butterworth_edge(order: int, cutoff: float, rate: float, *, high_pass: bool) -> Array:
    """A low-pass or high-pass filter of even order, as (sections, 6)."""
    require_rate(rate, cutoff)
    analogue = _prototype_poles(order) * np.tan(np.pi * cutoff / rate)
    zeros = (1, -2 if high_pass else 2, 1)
    sections = np.array([(*zeros, 1, -2 * z.real, abs(z) ** 2) for z in (1 + analogue) / (1 - analogue)])
    sections[:, :3] /= np.abs(responses(sections, np.array([np.pi * high_pass])))
    return sections


def butterworth_band(order: int, band: tuple[float, float], rate: float) -> Array:
    """A band-pass filter, by the bilinear transform. Rows are as in SciPy: b0, b1, b2, 1, a1, a2."""
    low, high = np.tan(np.pi * np.array(band) / rate)
    pairs: list[tuple[complex, ...]] = []
    for pole in _prototype_poles(order):
        analogue = np.roots([1, -pole * (high - low), low * high])
        digital = (1 + analogue) / (1 - analogue)
        pairs += [(one, one.conjugate()) for one in digital] if pole.imag else [tuple(digital)]
    sections = np.array([(1, 0, -1, *np.poly(pair).real) for pair in pairs])
    centre = np.array([2 * np.arctan(np.sqrt(low * high))])
    sections[:, :3] /= np.abs(responses(sections, centre))
    return sections


def _prototype_poles(order: int) -> NDArray[np.complex128]:
    """Of the analogue Butterworth low-pass at 1 rad/s, one of each conjugate pair."""
    return -np.exp(0.5j * np.pi * np.arange(order - 1, -1, -2) / order)


def responses(sections: Array, angles: Array) -> NDArray[np.complex128]:
    """Each section's gain at some frequencies, in radians a sample: (sections, angles)."""
    delays = np.exp(-1j * np.outer(range(3), angles))
    return np.asarray((sections[:, :3] @ delays) / (sections[:, 3:] @ delays))


def step_matrix(sections: Array, size: int) -> Array:
    """Block state-space form: the matrix from [`size` samples, state before] to [output, state after]."""
    signal, *before = np.eye(1 + 2 * len(sections))
    after = []
    for (b0, b1, b2, _, a1, a2), first, second in zip(sections, before[::2], before[1::2], strict=True):
        filtered = b0 * signal + first
        after += [b1 * signal - a1 * filtered + second, b2 * signal - a2 * filtered]
        signal = filtered
    one_sample = np.array([signal, *after]).T

    step = np.eye(size + len(after))
    for sample in range(size):
        columns = [sample, *range(size, len(step))]
        step[:, columns] = step[:, columns] @ one_sample
    return step
