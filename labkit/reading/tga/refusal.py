from labkit.reading.tga.unclear import is_a_curve, naming_remedy, not_a_run, resemblance  # noqa: F401
