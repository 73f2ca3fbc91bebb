"""Pilkey's cubic fits to Peterson's charts, as secondary sources give them.

With h the depth, x = 2h/D and y = h/r: Kt = C1 + C2 x + C3 x² + C4 x³, where Ci = a + b √y + c y.
"""

import math
import re

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.formulas.scope import BARS, Case, OutOfRangeError, check_range
from fem_fatigue.specimens.base import Specimen

_NAME = "Peterson's fit"
_DEEPEST = 0.7  # 2h/D. Beyond it the cubics leave the charts that they were fitted to.

# Each row is a, b, c of C1 to C4: the first below y = 2, and the second from there on.
# The last term of the flat fillet's first row in bending circulates as -0.200. Only +0.200 makes
# its two rows meet.
_TABLE = """
flat-notch tension, y from 0.1 to 50
  0.955   2.169  -0.081   -1.557  -4.046   1.032    4.013   0.424  -0.748   -2.461   1.538  -0.236
  1.037   1.991   0.002   -1.886  -2.181  -0.048    0.649   1.086   0.142    1.218  -0.922  -0.086

flat-notch bending, y from 0.1 to 50
  1.024   2.092  -0.051   -0.630  -7.194   1.288    2.117   8.574  -2.160   -1.420  -3.494   0.932
  1.113   1.957   0.000   -2.579  -4.017  -0.013    4.100   3.922   0.083   -1.528  -1.893  -0.066

flat-fillet tension, y from 0.1 to 20
  1.006   1.008  -0.044   -0.115  -0.584   0.315    0.245  -1.006  -0.257   -0.135   0.582  -0.017
  1.020   1.009  -0.048   -0.065  -0.165  -0.007   -3.459   1.266  -0.016    3.505  -2.109   0.069

flat-fillet bending, y from 0.1 to 20
  1.006   0.967   0.013   -0.270  -2.372   0.708    0.662   1.157  -0.908   -0.405   0.249   0.200
  1.058   1.002  -0.038   -3.652   1.639  -0.436    6.170  -5.687   1.175   -2.558   3.046  -0.701

round-notch tension, y from 0.1 to 50
  0.890   2.208  -0.094   -0.923  -6.678   1.638    2.893   6.448  -2.516   -1.912  -1.944   0.963
  1.037   1.967   0.002   -2.679  -2.980  -0.053    3.090   2.124   0.165   -0.424  -1.153  -0.106

round-notch bending, y from 0.25 to 50
  0.594   2.958  -0.520    0.422 -10.545   2.692    0.501  14.375  -4.486   -0.613  -6.573   2.177
  0.965   1.926   0.000   -2.773  -4.414  -0.017    4.785   4.681   0.096   -1.995  -2.241  -0.074

round-notch torsion, y from 0.25 to 50
  0.966   1.056  -0.022   -0.192  -4.037   0.674    0.808   5.321  -1.231   -0.567  -2.364   0.566
  1.089   0.924   0.018   -1.504  -2.141  -0.047    2.486   2.289   0.091   -1.056  -1.104  -0.059

round-fillet tension, y from 0.1 to 20
  0.926   1.157  -0.099    0.012  -3.036   0.961   -0.302   3.977  -1.744    0.365  -2.098   0.878
  1.200   0.860  -0.022   -1.805  -0.346  -0.038    2.198  -0.486   0.165   -0.593  -0.028  -0.106

round-fillet bending, y from 0.1 to 20
  0.947   1.206  -0.131    0.022  -3.405   0.915    0.869   1.777  -0.555   -0.810   0.422  -0.260
  1.232   0.832  -0.008   -3.813   0.968  -0.260    7.423  -4.868   0.869   -3.839   3.070  -0.600

round-fillet torsion, y from 0.25 to 4
  0.905   0.783  -0.075   -0.437  -1.969   0.553    1.557   1.073  -0.578   -1.061   0.171   0.086
"""


def _read(block: str) -> tuple[str, tuple[tuple[float, float], Floats]]:
    title, *rows = block.splitlines()
    case, low, high = re.split(", y from | to ", title)
    return case, ((float(low), float(high)), np.loadtxt(rows).reshape(-1, 4, 3))


_FITS = dict(map(_read, _TABLE.strip().split("\n\n")))


def hole_kt(share: Floats) -> Floats:
    """Return the net-section Kt of a central hole that takes this share of a plate's width."""
    u = 1 - share
    return np.asarray(2 + 0.284 * u - 0.600 * u**2 + 1.32 * u**3)


def peterson_kt(specimen: Specimen, load: str = "tension") -> float:
    """Return the handbook's Kt of a U notch, a fillet or a central hole. It can be 20 % low."""
    case, size = Case.of(_NAME, specimen, load, (*BARS, "plate-hole")), specimen.dimensions
    if case.shape == "plate-hole":
        return float(hole_kt(np.array(2 * size["r"] / size["D"])))
    span, branches = _FITS[case.key]
    x, y = 1 - size["d"] / size["D"], (size["D"] - size["d"]) / (2 * size["r"])
    angle = size.get("angle", 0)
    if angle and y > 1 - math.sin(math.radians(angle) / 2):  # or else it is a plain arc
        raise OutOfRangeError(f"{_NAME} covers U notches, not a {angle:g}° V notch. Use solve.")
    check_range(_NAME, "(D-d)/2r", y, *span)
    check_range(_NAME, "(D-d)/D", x, 0, _DEEPEST)
    return float(branches[-1 if y >= 2 else 0] @ [1, math.sqrt(y), y] @ x ** np.arange(4))
