# Applies to every run, over any --profile.
show-failed-logs: true
