"""Small helpers that know nothing of trees. They do not depend on each other, so read any one alone.

- `keywords` sorts and converts the keyword arguments of the public calls.
- `progress` shows progress bars.
- `kernels` compiles the inner loops with numba.
- `offsets` spreads the loci of a cloud evenly, without a random generator.
"""
