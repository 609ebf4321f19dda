"""A folder for each study. docs/studies.md says how to add one."""
