"""Running a case to its end: in memory, or to a file in a way that survives being killed."""
