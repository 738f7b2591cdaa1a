"""The wording of all that the reader notes down or warns of. Figures are plain JSON values."""

from kinetics_core.reasons import Cause

CHECK_COLUMNS = "check the columns and their units, and leave out the one that is wrong"

# Rows that were dropped.
DROPPED_CUT_SHORT = Cause("rows_cut_short", "Rows dropped for being cut short: {rows}")
DROPPED_MISALIGNED = Cause("rows_misaligned", "Rows dropped for a wrong number of fields: {rows}")
DROPPED_IMPOSSIBLE = Cause("rows_impossible", "Rows dropped for a V̇O₂ beyond what is possible: {rows}")
DROPPED_NO_VO2 = Cause("rows_without_vo2", "Rows dropped for having no positive V̇O₂: {rows}")
DROPPED_NO_TIME = Cause("rows_without_time", "Rows dropped for having no time: {rows}")
DROPPED_SUMMARY = Cause("rows_of_summary", "Rows dropped as a summary under the table: {rows}")
DROPPED_AT_ZERO = Cause("rows_at_zero", "Rows dropped for a time left at zero after the test: {rows}")
DROPPED_OUT_OF_ORDER = Cause("rows_out_of_order", "Rows dropped for a time out of order: {rows}")
DROPPED_FAR_OFF = Cause("rows_far_off", "Rows dropped for a time far outside the test: {rows}")

# The file and its tables.
STRAY_CELLS = Cause("stray_cells", "Stray cells far from the table were left out")
DAMAGED_BREATHS = Cause("damaged_breaths", "Breaths with too few or too many fields were left out")
ROW_NAMES = Cause("row_names", "The header is one field shorter than the rows, whose first field only names them")
SPARE_FIELDS = Cause(
    "spare_fields", "The rows have more fields than the header, and the last were left out", "check the columns"
)
ENDS_MID_ROW = Cause("ends_mid_row", "The file ends in the middle of a row, so the end of the test may be missing")
MISALIGNED_ROWS = Cause("misaligned_rows", "Rows that don't line up with the header were left out ({rows})")
UNREADABLE_ROWS = Cause(
    "unreadable_rows", "{rows} rows were left out because their time or V̇O₂ can't be read", "check the file"
)
NO_HEADER = Cause("no_header", "The table has no header, so its two columns were taken for time and V̇O₂")
FINEST_TABLE = Cause(
    "finest_table", "The file also holds averages or a summary of this test, and the finest table was read"
)
TEST_LOST = Cause("test_lost", "The test “{test}” in this file can't be read", "for that test: {refusal}")
MORE_TESTS_LOST = Cause("more_tests_lost", "Nor can {tests} more")

# Time.
TIME_STAMPS = Cause("time_stamps", "The file gives dates as time stamps, so time is counted from the first breath")
TURNED_ROUND = Cause("turned_round", "The rows ran from last to first, and were turned round")
OUT_OF_ORDER = Cause("out_of_order", "{rows} rows were left out because their time is out of order")
GAP = Cause("gap_in_file", "There are no breaths from {start:clock} to {stop:clock}")
CLOCK_RESTARTS = Cause(
    "clock_restarts", "The clock starts again within the table, so each run of it is taken as a test of its own"
)
JOINED_BY_OTHER_CLOCK = Cause(
    "joined_by_other_clock", "The file's clock starts again with each phase, and another of its clocks joined them"
)
JOINED_END_TO_END = Cause(
    "joined_end_to_end",
    "The file's clock starts again with each phase, so the phases were put end to end, "
    "and each join may be out by one breath",
)
MINUTES_POINT_SECONDS = Cause(
    "minutes_point_seconds", "“{header}” never passes .59, so it was read as minutes and seconds", "check the duration"
)
TIME_UNIT_FOUND = Cause("time_unit_found", "“{header}” states no unit, and its steps and its length fit {unit}")
OTHER_CLOCK = Cause("other_clock", "“{header}” gives no running time, so “{used}” was used")
HOURS_UNDONE = Cause(
    "hours_undone", "A spreadsheet had turned minutes and seconds into hours and minutes, which was undone"
)

# Columns.
SHARED_TAG = Cause("shared_tag", "The headings that carry “{tag}” were read without it")
ONLY_CLOCK = Cause("only_clock", "“{header}” was taken for time, as the table's only clock")
OTHER_UNIT = Cause("other_unit", "The values of “{header}” don't fit its stated unit, and were read in {unit}")
SPEED_UNIT_ASSUMED = Cause(
    "speed_unit_assumed", "“{header}” states no unit and is shown as {unit}", "correct that if it is mph or m/s"
)
UNREADABLE_CELLS = Cause("unreadable_cells", "{cells} cells of “{header}” can't be read as numbers, and were left out")
ONLY_PER_KG = Cause("only_per_kg", "The file gives V̇O₂ only per kilogram, so it was multiplied by {mass_kg:g} kg")
RATE_FROM_INTERVAL = Cause("rate_from_interval", "Heart rate was calculated from the interval between beats")
VCO2_FROM_RER = Cause("vco2_from_rer", "V̇CO₂ was calculated from V̇O₂ and the respiratory exchange ratio")
VE_FROM_EQUIVALENT = Cause(
    "ve_from_equivalent",
    # By 6 and 7% in real exports of Cortex and COSMED that hold both.
    "V̇E was derived from “{header}”, and is about 7% low if the cart took the mask's dead space off that ratio",
)
EQUIVALENTS_DIFFER = Cause(
    "equivalents_differ", "“{first}” and “{second}” don't give the same V̇E, so none was derived", CHECK_COLUMNS
)
VE_TO_BTPS = Cause("ve_to_btps", "V̇E was converted from STPD to BTPS with the file's factor, {factor:.3f}")
VE_IN_STPD = Cause(
    "ve_in_stpd", "V̇E is in STPD and the file has no factor to convert it, so it is about a sixth too low"
)
FOREIGN_UNIT = Cause(
    "foreign_unit", "“{header}” was not used, because its unit is that of another quantity, or unknown"
)
VALUES_MISFIT = Cause("values_misfit", "“{header}” was not used, because its values don't fit its heading")
MARKERS_NOT_WATTS = Cause(
    "markers_not_watts", "“{header}” was not used, because its numbers look like markers, not watts"
)
TOO_FEW_WATTS = Cause("too_few_watts", "“{header}” was not used, because its numbers are too small to be watts")
ENERGY_NOT_WATTS = Cause(
    "energy_not_watts", "“{header}” was not used, because it adds up the energy spent, and is not in watts"
)
CHANNEL_LEFT_OUT = Cause(
    "channel_left_out",
    "“{header}” was left out, because its values can't be {quantity} in this test",
    "check the column",
)
EMPTY_GAS = Cause("empty_gas", "“{header}” gives no {quantity}", "check that the columns stand under their headings")
VENTILATION_LEFT_OUT = Cause(
    "ventilation_left_out", "{headers} don't fit one another, and were left out", CHECK_COLUMNS
)
SPEED_MISFIT = Cause(
    "speed_misfit",
    "A V̇O₂ of {vo2:.0f} mL/min doesn't fit the treadmill's speed and grade",
    "check their units and the body mass",
)
UNREAD_LOAD = Cause(
    "unread_load",
    "{headers} may hold the load, but could not be read as it",
    "say which column is the work rate, speed or grade (on the command line, --column work_rate=HEADER)",
)
ERGOMETER_BY_COLUMNS = Cause(
    "ergometer_by_columns", "The file names no ergometer, and its columns are those of a {ergometer}"
)
TREADMILL_WATTS = Cause(
    "treadmill_watts", "On a treadmill the work rate is the cart's own calculation, not a measurement"
)
PRESSURE_TABLE = Cause("pressure_table", "Blood pressure was read from a table of its own")
PRESSURE_TABLE_UNUSED = Cause(
    "pressure_table_unused", "A table of blood pressures was not used, because its times or values don't fit the test"
)

# Phases.
_CHECK_PHASES = "check where the phases start"
PHASES_FROM_EVENTS = Cause(
    "phases_from_events",
    "The table of breaths marks no phases, so they were taken from the file's list of events",
    _CHECK_PHASES,
)
PHASES_FROM_AVERAGES = Cause(
    "phases_from_averages",
    "The table of breaths marks no phases, so they were taken from the file's {seconds:g}-s averages",
    _CHECK_PHASES,
)
EVENT_UNIT_ASSUMED = Cause(
    "event_unit_assumed", "The times of the file's events have no known unit, and were read in {unit}", _CHECK_PHASES
)
UNKNOWN_PHASES = Cause("unknown_phases", "“{header}” names no phase that the reader knows, and was not used")

# The patient.
AGE_DIFFERS = Cause(
    "age_differs", "The file states an age of {stated:g}, but its dates give {calculated:g}", "check the age"
)
DATE_ORDER_UNKNOWN = Cause(
    "date_order_unknown",
    "The {date} can be read day first or month first, so it was left unknown",
    "say which comes first (on the command line, --date-order dmy or mdy)",
)
BOTH_SEXES = Cause("both_sexes", "The file states both sexes", "enter the patient's sex")
SEX_UNCLEAR = Cause("sex_unclear", "The file gives the sex as “{stated}”, which could be either", "enter it")
SEVERAL_VALUES = Cause("several_values", "The file states more than one {detail}", "enter the right one")
MAY_BE_POUNDS = Cause("may_be_pounds", "The body mass has no unit and may be in pounds", "enter it in kilograms")
MASS_IMPLIED = Cause("mass_implied", "The file's V̇O₂ per kilogram implies a body mass of about {implied:.1f} kg")
MASS_DIFFERS = Cause(
    "stated_mass_differs",
    "The file states a body mass of {stated:g} kg, but its V̇O₂ per kilogram implies {implied:.0f} kg",
    "check the body mass",
)
