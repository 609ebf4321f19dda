"""The keys whose unit some test has checked against a closed form."""

CHECKED = set()


def checks(**keys):
    """Names, by their section of the schema, the keys whose values decide a test."""
    CHECKED.update((section, key) for section, names in keys.items() for key in names.split())
    return lambda test: test
