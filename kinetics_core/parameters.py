"""Every parameter of a ramp test, declared once and in the order of display."""

from kinetics_core.estimate import Parameter

PEAK = (
    Parameter(
        "vo2_peak_per_kg",
        "Peak V̇O₂ per kg",
        "mL/kg/min",
        1,
        "The highest 30-s mean of oxygen uptake, divided by body mass.",
        "lower",
        (2, 100),
    ),
    Parameter(
        "vo2_peak",
        "Peak V̇O₂",
        "mL/min",
        0,
        "The highest 30-s mean of oxygen uptake.",
        "lower",
        (150, 8000),
    ),
)

RECOVERY = (
    Parameter(
        "off_reduction_60",
        "V̇O₂ fall at 60 s",
        "%",
        1,
        "How far oxygen uptake has fallen one minute after exercise, as a share of peak V̇O₂.",
        "lower",
        (-50, 90),
    ),
    Parameter(
        "off_slope",
        "Recovery slope",
        "mL/min/s",
        1,
        "How steeply oxygen uptake falls in the first minute of recovery; closer to zero is slower.",
        "higher",
        (-100, 30),
    ),
    Parameter(
        "off_reduction_120",
        "V̇O₂ fall at 120 s",
        "%",
        1,
        "How far oxygen uptake has fallen two minutes after exercise, as a share of peak V̇O₂.",
        "lower",
        (-50, 97),
    ),
    Parameter(
        "off_time_12_5",
        "Early recovery time (T12.5)",
        "s",
        0,
        "The time after exercise until oxygen uptake lies 12.5% below its peak.",
        "higher",
        (0, 300),
    ),
    Parameter(
        "tau_off",
        "Recovery τ",
        "s",
        0,
        "The time that oxygen uptake needs to complete 63% of its fall after exercise.",
        "higher",
        (10, 600),
    ),
    Parameter(
        "off_half_time",
        "Recovery half-time",
        "s",
        0,
        "The time after exercise until oxygen uptake has fallen to half of its peak.",
        "higher",
        (5, 600),
    ),
    Parameter(
        "off_delay",
        "Recovery delay",
        "s",
        0,
        "The time after exercise until oxygen uptake falls below its peak for good.",
        "higher",
        (0, 300),
    ),
    Parameter(
        "off_drop_60",
        "V̇O₂ fall at 60 s, absolute",
        "L/min",
        2,
        "How far oxygen uptake has fallen one minute after exercise.",
        "lower",
        (-1, 6),
    ),
    Parameter(
        "off_drop_120",
        "V̇O₂ fall at 120 s, absolute",
        "L/min",
        2,
        "How far oxygen uptake has fallen two minutes after exercise.",
        "lower",
        (-1, 7),
    ),
)

ONSET = (
    Parameter(
        "tau_on",
        "Onset τ",
        "s",
        0,
        "The time that oxygen uptake needs to complete 63% of its rise after a step in the load.",
        "higher",
        (3, 600),
    ),
    Parameter(
        "tau_on_deficit",
        "Onset τ by O₂ deficit",
        "s",
        0,
        "The oxygen deficit of the warm-up or first stage, divided by the rise in oxygen uptake.",
        "higher",
        (3, 300),
    ),
    Parameter(
        "mrt_ramp",
        "Ramp response time",
        "s",
        0,
        "How long oxygen uptake lags behind the rising load at the start of the ramp.",
        "higher",
        (0, 240),
    ),
)

GAS_EXCHANGE = (
    Parameter(
        "rer_peak",
        "Peak RER",
        "",
        2,
        "CO₂ output over oxygen uptake in the last 30 s of exercise; it shows how great the effort was.",
        None,
        (0.6, 1.7),
    ),
    Parameter(
        "ve_vco2_slope",
        "V̇E/V̇CO₂ slope",
        "",
        1,
        "Ventilation needed for each litre of CO₂, from one minute into the ramp to respiratory compensation.",
        "higher",
        (12, 120),
    ),
    Parameter(
        "ve_vco2_slope_full",
        "V̇E/V̇CO₂ slope, whole ramp",
        "",
        1,
        "Ventilation needed for each litre of CO₂ over the whole ramp; the ventilatory class uses it.",
        "higher",
        (12, 120),
    ),
    Parameter(
        "ve_vco2_lowest",
        "Lowest V̇E/V̇CO₂",
        "",
        1,
        "Ventilation for each litre of CO₂, in the minute of exercise in which it was least.",
        "higher",
        (12, 120),
    ),
    Parameter(
        "vt1",
        "First threshold (VT1)",
        "mL/min",
        0,
        "The oxygen uptake at which CO₂ output starts to rise faster than oxygen uptake (V-slope).",
        "lower",
        (150, 7000),
    ),
    Parameter(
        "rcp",
        "Respiratory compensation",
        "mL/min",
        0,
        "The oxygen uptake at which ventilation starts to rise faster than CO₂ output.",
        "lower",
        (200, 8000),
    ),
    Parameter(
        "oues",
        "OUES",
        "mL/min",
        0,
        "Oxygen uptake efficiency slope: the rise in oxygen uptake for a tenfold rise in ventilation.",
        "lower",
        (150, 9000),
    ),
    Parameter(
        "vo2_work_slope",
        "V̇O₂/work slope",
        "mL/min/W",
        1,
        "The rise in oxygen uptake for each watt in the middle of the ramp.",
        "lower",
        (2, 18),
    ),
    Parameter("work_rate_peak", "Peak work rate", "W", 0, "The highest load of the ramp.", "lower", (5, 800)),
    Parameter("hr_peak", "Peak heart rate", "/min", 0, "The highest 10-s mean of heart rate.", None, (45, 235)),
    Parameter(
        "hr_recovery_60",
        "Heart rate fall at 60 s",
        "/min",
        0,
        "How far heart rate has fallen one minute after exercise.",
        "lower",
        (-30, 100),
    ),
    Parameter(
        "o2_pulse_peak",
        "Peak O₂ pulse",
        "mL/beat",
        1,
        "Oxygen uptake for each heartbeat in the 30 s of peak V̇O₂.",
        "lower",
        (1.5, 45),
    ),
    Parameter(
        "spo2_lowest",
        "Lowest SpO₂",
        "%",
        0,
        "The lowest 30-s median of oxygen saturation in exercise.",
        "lower",
        (50, 100),
    ),
)

# These are worked out in clinical/standard_values.py, since they need predictions or the physician's entries.
STANDARD = (
    Parameter(
        "hr_rest", "Resting heart rate", "/min", 0, "The median heart rate in the last minute of rest.", None, (35, 170)
    ),
    Parameter(
        "chronotropic_index",
        "Chronotropic index",
        "",
        2,
        "The rise of heart rate from rest to peak, as a share of the rise to the predicted peak.",
        "lower",
        (-0.2, 4),
    ),
    Parameter(
        "ve_peak", "Peak V̇E", "L/min", 1, "The highest 30-s mean of ventilation during exercise.", None, (5, 300)
    ),
    Parameter(
        "ve_vco2_at_vt1",
        "V̇E/V̇CO₂ at VT1",
        "",
        1,
        "Ventilation for each litre of CO₂, in the 30 s around the first threshold.",
        "higher",
        (12, 120),
    ),
    Parameter(
        "breathing_reserve",
        "Breathing reserve",
        "%",
        0,
        "The share of maximal voluntary ventilation (measured, or 40 × FEV₁) that was left at peak.",
        "lower",
        (-100, 99),
    ),
    Parameter(
        "pet_co2_rest",
        "Resting PETCO₂",
        "mmHg",
        0,
        "The mean end-tidal CO₂ pressure in the last minute of rest.",
        "lower",
        (10, 75),
    ),
    Parameter(
        "pet_co2_rise",
        "PETCO₂ rise",
        "mmHg",
        1,
        "How far end-tidal CO₂ pressure rose from rest to its highest 30-s mean in exercise.",
        "lower",
        (-20, 35),
    ),
    Parameter(
        "systolic_peak",
        "Peak systolic pressure",
        "mmHg",
        0,
        "The reading nearest to the end of exercise, or the one that was entered.",
        None,
        (50, 320),
    ),
    Parameter(
        "circulatory_power",
        "Circulatory power",
        "mmHg·mL/kg/min",
        0,
        "Peak V̇O₂ per kg times peak systolic pressure.",
        "lower",
        (100, 32000),
    ),
    Parameter(
        "ventilatory_power",
        "Ventilatory power",
        "mmHg",
        1,
        "Peak systolic pressure over the V̇E/V̇CO₂ slope of the whole ramp.",
        "lower",
        (0.4, 27),
    ),
)

GROUPS = {
    "Peak": PEAK,
    "Recovery": RECOVERY,
    "Onset and ramp": ONSET,
    "Gas exchange and heart": GAS_EXCHANGE,
    "Reserves and pressures": STANDARD,
}
PARAMETERS = {parameter.id: parameter for group in GROUPS.values() for parameter in group}
RECOVERY_IDS = tuple(parameter.id for parameter in RECOVERY)
ONSET_IDS = tuple(parameter.id for parameter in ONSET)
ONSET_FIT_IDS, RAMP_FIT_IDS = ("tau_on", "tau_on_deficit"), ("mrt_ramp", "vo2_work_slope")  # what each fit gives

# The seven kinetic parameters of Wagner et al. 2021 and T12.5, those that best tell patients from healthy people first.
KINETICS = (
    "off_reduction_60",
    "off_slope",
    "off_reduction_120",
    "off_time_12_5",
    "tau_off",
    "tau_on",
    "tau_on_deficit",
    "mrt_ramp",
)
TIME_CONSTANTS = ("off_time_12_5", "tau_off", "tau_on", "tau_on_deficit", "mrt_ramp")  # skewed, so compared as logs
# The values of `Estimate.method` for onset τ, in words.
ONSET_METHODS = {"warmup": "from the warm-up", "protocol": "from the protocol", "first_stage": "from the first stage"}
