"""The two ventilatory thresholds. Each lies midway between the bend of one plot and the rise of one equivalent.

`means` prepares the ramp, `signals` reads each plot, `first` and `compensation` hold the rules of each threshold, and
`finding` joins these with what the physician has set.
"""

from kinetics_core.ramp.thresholds.finding import Threshold, Thresholds, find_thresholds

__all__ = ["Threshold", "Thresholds", "find_thresholds"]
