"""Mersenne Twister and Box–Muller (7.10.8), written so that the compiler can vectorise them."""

import math

import numpy as np

from relkit.adequacy.kernels.compiling import helper, kernel

WORDS = 624
"""The length of the twister's state."""

_LOG_SERIES = tuple(2 / (2 * k + 1) for k in reversed(range(9)))
_SINE_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(10)))
_COSINE_SERIES = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(10)))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


def twister_state(*key: int) -> np.ndarray:
    """The state of MT19937 for a tuple of whole numbers, spread by NumPy's `SeedSequence`."""
    return np.random.SeedSequence(key[0], spawn_key=key[1:]).generate_state(WORDS)


@kernel
def fill_uniform(state: np.ndarray, uniform: np.ndarray) -> None:
    """The next numbers of MT19937, strictly between 0 and 1. `uniform` is a whole number of states long."""
    for turn in range(len(uniform) // WORDS):
        for k in range(227):
            state[k] = state[k + 397] ^ _twisted(state[k], state[k + 1])
        for k in range(396):
            state[k + 227] = state[k] ^ _twisted(state[k + 227], state[k + 228])
        state[623] = state[396] ^ _twisted(state[623], state[0])
        part = uniform[turn * WORDS :]
        for k in range(WORDS):
            word = state[k]
            word = np.uint32(word ^ (word >> np.uint32(11)))
            word = np.uint32(word ^ ((word << np.uint32(7)) & np.uint32(0x9D2C5680)))
            word = np.uint32(word ^ ((word << np.uint32(15)) & np.uint32(0xEFC60000)))
            word = np.uint32(word ^ (word >> np.uint32(18)))
            part[k] = (word + 0.5) * 2.0**-32


@kernel
def box_muller(first: np.ndarray, second: np.ndarray) -> None:
    """Turn two arrays of uniform numbers into independent standard normal ones, in place."""
    for k in range(len(first)):
        radius = math.sqrt(-2 * _log(first[k]))
        half = math.pi * (second[k] - 0.5)
        square, sine, cosine = half * half, 0.0, 0.0
        for term in _SINE_SERIES:
            sine = sine * square + term
        for term in _COSINE_SERIES:
            cosine = cosine * square + term
        sine *= half
        first[k] = radius * (sine * sine - cosine * cosine)
        second[k] = radius * (-2 * sine * cosine)


@helper
def _twisted(word: np.uint32, following: np.uint32) -> np.uint32:
    mixed = np.uint32((word & np.uint32(0x80000000)) | (following & np.uint32(0x7FFFFFFF)))
    return np.uint32((mixed >> np.uint32(1)) ^ (np.uint32(0x9908B0DF) if mixed & np.uint32(1) else np.uint32(0)))


@helper
def _log(value: float) -> float:
    """A call into the C library would keep the loop from being vectorised."""
    bits = np.float64(value).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    ratio, series = (mantissa - 1) / (mantissa + 1), 0.0
    for term in _LOG_SERIES:
        series = series * (ratio * ratio) + term
    return exponent * math.log(2) + ratio * series
