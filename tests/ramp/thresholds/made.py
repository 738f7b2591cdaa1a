"""Ramps and their means that are drawn by hand, and votes that are given by hand."""

import numpy as np

from kinetics_core.fitting.breakpoint import Bend
from kinetics_core.ramp.thresholds import signals
from kinetics_core.ramp.thresholds.means import RampMeans
from kinetics_core.ramp.thresholds.signals import BendVote, RiseVote
from tests.ramp.drawn import RAMP, drawn

VO2 = np.linspace(1000, 3000, 81)  # 25 mL/min for each mean of 10 s


def climbing(time):
    return np.maximum(500 + 3 * (time - RAMP), 500)


def ramp_with(**channels):
    """A clean ramp at an RER of 0.9, with further channels as functions of time."""
    return drawn(climbing, {"vco2": lambda time: 0.9 * climbing(time), **channels})


def above(values, bend):
    return np.maximum(values - bend, 0)


def means_of(vco2, ve=None, **more):
    channels = {"vo2": VO2, "vco2": vco2, **({} if ve is None else {"ve": ve}), **more}
    return RampMeans(10.0 * np.arange(len(VO2)), channels, VO2, vco2, vco2 / VO2)


def with_rer(*corners):
    """From pairs of V̇O₂ and RER, joined by lines."""
    vco2 = VO2 * np.interp(VO2, *zip(*corners, strict=True))
    return means_of(vco2, 25 * vco2)


def vote(signal, vo2, strength=50.0, slope_after=1.3):
    return BendVote(signal, vo2, strength >= 2, Bend(vo2, 0.0, 0.9, slope_after, strength), (1000.0, 3000.0))


def rise(signal, vo2, reach=None):
    return RiseVote(signal, vo2, True, reach or (vo2, vo2))


def give_votes(monkeypatch, *votes):
    """The signals say this, whatever the means, and the others show nothing."""
    given = {each.signal: each for each in votes}
    monkeypatch.setattr(signals, "bend_of", lambda signal, *_: given.get(signal, vote(signal, 2000, 0)))
    monkeypatch.setattr(signals, "rise_of", lambda signal, *_: given.get(signal, RiseVote(signal, 3000, False, (0, 0))))


def codes(proposal):
    return [doubt.code for doubt in proposal.doubts]
