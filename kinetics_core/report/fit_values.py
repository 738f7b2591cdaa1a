"""The values that each fit gives."""

ONSET_VALUES = ("tau_on", "tau_on_deficit")
RAMP_VALUES = ("mrt_ramp", "vo2_work_slope")
RECOVERY_VALUES = (
    "off_reduction_60",
    "off_slope",
    "off_reduction_120",
    "off_time_12_5",
    "tau_off",
    "off_half_time",
    "off_delay",
    "off_drop_60",
    "off_drop_120",
)
