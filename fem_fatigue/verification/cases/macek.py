"""Macek et al. (2022): the surface parameters behind P, and the line of life against P.

The paper's height maps are not published, so the parameters are checked on closed forms.
"""

import math
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from fem_fatigue.topography.height_map import HeightMap
from fem_fatigue.topography.life_line import TopographyLine
from fem_fatigue.verification.check import Check

TITLE = "Fracture-surface topography (Macek et al. 2022)"


def checks() -> Iterator[Check]:
    """Yield a sine surface, a Gaussian surface and the published line."""
    yield from _sine()
    yield from _gaussian()
    yield Check(
        "life at P = 200 MPa",
        -4132 * 200 + 1.094e6,
        TopographyLine.published().cycles(200),
        1e-9,
        "equation 5",
    )


def _sine() -> Iterator[Check]:
    """Check z = cos x on a tilted plane. The height at material ratio p is cos πp."""
    x = 2 * np.pi * (np.arange(4000) + 0.5) / 4000
    ours = HeightMap(np.cos(x) + 0.3 * x + np.arange(4)[:, None]).parameters()
    vm = {p: math.sin(math.pi * p) / math.pi - p * math.cos(math.pi * p) for p in (0.1, 0.8)}
    vv = {p: vm[p] + math.cos(math.pi * p) for p in vm}
    exact = {"Sa": 2 / math.pi, "Sq": math.sqrt(0.5), "Sz": 2.0, "Sku": 1.5}
    for name, value in (exact | _volumes(vm, vv)).items():
        yield Check(f"{name} of a sine", value, getattr(ours, name), 0.005, "closed form")


def _gaussian() -> Iterator[Check]:
    """Check heights that are the quantiles of the standard normal distribution, shuffled."""
    from scipy.special import ndtri

    heights = np.random.default_rng(0).permutation(ndtri((np.arange(400**2) + 0.5) / 400**2))
    ours = HeightMap(heights.reshape(400, 400)).parameters()
    normal = NormalDist()
    cuts = {p: normal.inv_cdf(1 - p) for p in (0.1, 0.8)}
    vm = {p: normal.pdf(cut) - p * cut for p, cut in cuts.items()}
    vv = {p: vm[p] + cut for p, cut in cuts.items()}
    exact = {"Sa": math.sqrt(2 / math.pi), "Sq": 1.0, "Sku": 3.0}
    for name, value in (exact | _volumes(vm, vv)).items():
        yield Check(f"{name} of a Gaussian", value, getattr(ours, name), 0.005, "closed form")
    factor = ours.stress_factor(200)
    yield Check("P of a Gaussian at 200 MPa", 200 / vv[0.1], factor, 0.005, "equation 4")


def _volumes(vm: dict[float, float], vv: dict[float, float]) -> dict[str, float]:
    return {
        "Vv": vv[0.1],
        "Vmp": vm[0.1],
        "Vmc": vm[0.8] - vm[0.1],
        "Vvc": vv[0.1] - vv[0.8],
        "Vvv": vv[0.8],
    }
