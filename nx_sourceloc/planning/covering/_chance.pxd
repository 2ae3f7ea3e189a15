"""Repeatable random numbers for the local searches: Marsaglia's xorshift."""

from libc.stdint cimport int64_t, uint64_t


cdef inline int64_t below(uint64_t* state, int64_t count) noexcept nogil:
    """Return a number from 0 up to ``count``, which must be below 2**32."""
    state[0] ^= state[0] << 13
    state[0] ^= state[0] >> 7
    state[0] ^= state[0] << 17
    return ((state[0] >> 32) * <uint64_t> count) >> 32
