"""The field at every depth, of a force on the free surface: compiled loops.

By reciprocity, its strain at a depth gives the surface's motion from any moment tensor there. So
one pass over the layers serves every source depth.

At wavenumber k and complex frequency s, let d = (V, U) be the horizontal and the downward motion
of P-SV, and t = (S, P) the shear and the normal traction. In a layer, with a = √(k² + s²/Vp²),
b = √(k² + s²/Vs²), Δ = k² - a b and q = s² / (Vs² Δ), the waves that go down and up have

    t = G d,  G = μ [[ a q, k (2 + q)], [k (2 + q),  b q]]
    t = H d,  H = μ [[-a q, k (2 + q)], [k (2 + q), -b q]]

and over a thickness h, with g = (exp(-a h) - exp(-b h)) / Δ, those that go down become

    D d,  D = [[exp(-b h) + k² g, k b g], [-k a g, exp(-a h) - k² g]]

Those that go up become D' d, with the signs off the diagonal reversed. If t = Z d under a layer,

    R = (H - Z)⁻¹ (Z - G),    Q = D' R D,    Z above it = (G + H Q) (I + Q)⁻¹

as in Kennett (1983). Only decaying exponentials appear, so it is stable at any depth. SH is the
same with numbers for matrices: G = -μ b, H = μ b and D = exp(-b h).

Each inner loop runs over `LANES` wavenumbers, and is free of calls and branches so that it is
vectorised. That is why the square root and the exponential are written out here.
"""

import numpy as np

from ...compiling import compiled

LANES = 64
# The fields that are kept, all continuous across interfaces: k V, S and P under a downward force,
# the same under a horizontal one, and k W and its traction T for SH.
FIELDS = 8

# Where a layer's state lies in the scratch: Z at its top, and what carries d to its bottom.
_Z, _CARRY, _Z_SH, _CARRY_SH, _SLOTS = 0, 4, 8, 9, 10
_HALVINGS = 12  # of an exponent, which may then have a phase of up to about 500
_FAINT = 60.0  # the exponent past which a wave is gone
Matrix = tuple[complex, complex, complex, complex]  # row by row
_inlined = compiled(forceinline=True)


@_inlined
def _reciprocal(z: complex) -> complex:
    scale = 1 / (z.real**2 + z.imag**2)
    return complex(z.real * scale, -z.imag * scale)


@_inlined
def _root(z: complex) -> complex:
    """Give the square root with a positive real part."""
    large = np.sqrt((np.sqrt(z.real**2 + z.imag**2) + abs(z.real)) / 2)
    small = z.imag / (2 * large)
    turned = -large if z.imag < 0 else large
    return complex(large if z.real >= 0 else abs(small), small if z.real >= 0 else turned)


@_inlined
def _decay(rate: complex, thickness: float) -> complex:
    """Give ``exp(-rate · thickness)``: a short series for e^z - 1, doubled many times."""
    alive = 1.0 if rate.real * thickness < _FAINT else 0.0
    z = rate * (-alive * thickness / 2**_HALVINGS)
    less_one = z * (1 + z * (1 / 2 + z * (1 / 6 + z * (1 / 24 + z * (1 / 120 + z * (1 / 720))))))
    for _ in range(_HALVINGS):
        less_one *= less_one + 2
    return (less_one + 1) * alive


@_inlined
def _product(x: Matrix, y: Matrix) -> Matrix:
    return (
        x[0] * y[0] + x[1] * y[2],
        x[0] * y[1] + x[1] * y[3],
        x[2] * y[0] + x[3] * y[2],
        x[2] * y[1] + x[3] * y[3],
    )


@_inlined
def _inverse(x: Matrix) -> Matrix:
    scale = _reciprocal(x[0] * x[3] - x[1] * x[2])
    return x[3] * scale, -x[1] * scale, -x[2] * scale, x[0] * scale


@_inlined
def _less(x: Matrix, y: Matrix) -> Matrix:
    return x[0] - y[0], x[1] - y[1], x[2] - y[2], x[3] - y[3]


@_inlined
def _plus_one(x: Matrix) -> Matrix:
    return x[0] + 1, x[1], x[2], x[3] + 1


@_inlined
def _get(state: np.ndarray, slot: int, lane: int) -> complex:
    return complex(state[2 * slot * LANES + lane], state[(2 * slot + 1) * LANES + lane])


@_inlined
def _put(state: np.ndarray, slot: int, lane: int, value: complex) -> None:
    state[2 * slot * LANES + lane], state[(2 * slot + 1) * LANES + lane] = value.real, value.imag


@_inlined
def _get_matrix(state: np.ndarray, slot: int, lane: int) -> Matrix:
    first, second = _get(state, slot, lane), _get(state, slot + 1, lane)
    return first, second, _get(state, slot + 2, lane), _get(state, slot + 3, lane)


@_inlined
def _put_matrix(state: np.ndarray, slot: int, lane: int, value: Matrix) -> None:
    _put(state, slot, lane, value[0])
    _put(state, slot + 1, lane, value[1])
    _put(state, slot + 2, lane, value[2])
    _put(state, slot + 3, lane, value[3])


@compiled()
def _up_through(
    below: np.ndarray,
    state: np.ndarray,
    wavenumbers: np.ndarray,
    over_vp: complex,
    over_vs: complex,
    rigidity: complex,
    thickness: float,
) -> None:
    """Set a layer's state from that below it. `over_vp` is (s / Vp)², and `over_vs` likewise."""
    for lane in range(LANES):
        k = wavenumbers[lane]
        a, b = _root(k * k + over_vp), _root(k * k + over_vs)
        per_delta = _reciprocal(k * k - a * b)
        q = rigidity * over_vs * per_delta
        across = k * (2 * rigidity + q)
        down, up = (a * q, across, across, b * q), (-a * q, across, across, -b * q)
        of_p, of_s = _decay(a, thickness), _decay(b, thickness)
        g = k * (of_p - of_s) * per_delta
        sinking = of_s + k * g, b * g, -a * g, of_p - k * g
        rising = sinking[0], -sinking[1], -sinking[2], sinking[3]

        z = _get_matrix(below, _Z, lane)
        reflection = _product(_inverse(_less(up, z)), _less(z, down))
        share = _inverse(_plus_one(_product(rising, _product(reflection, sinking))))
        # (G + H Q) (I + Q)⁻¹ = H - (H - G) (I + Q)⁻¹
        _put_matrix(state, _Z, lane, _less(up, _product(_less(up, down), share)))
        _put_matrix(state, _CARRY, lane, _product(_plus_one(reflection), _product(sinking, share)))

        up_sh, z_sh = rigidity * b, _get(below, _Z_SH, lane)
        reflection_sh = (z_sh + up_sh) * _reciprocal(up_sh - z_sh)
        share_sh = _reciprocal(1 + of_s * of_s * reflection_sh)
        _put(state, _Z_SH, lane, up_sh * (1 - 2 * share_sh))
        _put(state, _CARRY_SH, lane, (1 + reflection_sh) * of_s * share_sh)


@compiled()
def _down_through(
    state: np.ndarray, motion: np.ndarray, wavenumbers: np.ndarray, fields: np.ndarray
) -> None:
    """Set the fields at a layer's top, and carry the motion to its bottom."""
    for lane in range(LANES):
        k = wavenumbers[lane]
        d = _get_matrix(motion, 0, lane)
        w = _get(motion, 4, lane)
        t = _product(_get_matrix(state, _Z, lane), d)
        _put_matrix(fields, 0, lane, (k * d[1], t[1], t[3], k * d[0]))
        _put_matrix(fields, 4, lane, (t[0], t[2], k * w, _get(state, _Z_SH, lane) * w))
        _put_matrix(motion, 0, lane, _product(_get_matrix(state, _CARRY, lane), d))
        _put(motion, 4, lane, _get(state, _CARRY_SH, lane) * w)


@compiled()
def fields_at_one_frequency(
    wavenumbers: np.ndarray,
    thicknesses: np.ndarray,
    over_vp: np.ndarray,
    over_vs: np.ndarray,
    rigidities: np.ndarray,
    node_layers: np.ndarray,
    out: np.ndarray,
) -> None:
    """Set `out[field, node, real or imaginary, wavenumber]`, for unit forces on the surface.

    Each node is the top of one of the ascending `node_layers`. The last layer must be so thick
    that nothing returns from its bottom. The wavenumbers come in whole `LANES`.
    """
    count = len(thicknesses)
    states = np.zeros((count + 1, 2 * _SLOTS * LANES))
    motion, fields = np.empty(2 * 5 * LANES), np.empty(2 * FIELDS * LANES)
    for first in range(0, len(wavenumbers), LANES):
        some = wavenumbers[first : first + LANES]
        for n in range(count - 1, -1, -1):
            _up_through(
                states[n + 1],
                states[n],
                some,
                over_vp[n],
                over_vs[n],
                rigidities[n],
                thicknesses[n],
            )
        for lane in range(LANES):  # a force f on the surface is a traction of -f
            x = _inverse(_get_matrix(states[0], _Z, lane))
            _put_matrix(motion, 0, lane, (-x[0], -x[1], -x[2], -x[3]))
            _put(motion, 4, lane, -_reciprocal(_get(states[0], _Z_SH, lane)))
        node = 0
        for n in range(node_layers[-1] + 1):
            _down_through(states[n], motion, some, fields)
            if n == node_layers[node]:
                for row in range(2 * FIELDS):
                    target = out[row // 2, node, row % 2, first : first + LANES]
                    for lane in range(LANES):
                        value = fields[row * LANES + lane]
                        target[lane] = value if abs(value) > 1e-20 else 0.0  # denormals are slow
                node += 1
