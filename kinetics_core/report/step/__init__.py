"""The constant-load report: `build.make_step_report` makes the `model.StepReport` that all outputs show."""
