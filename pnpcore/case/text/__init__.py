"""The first stage, from text to values: decoding, YAML, formulas and units."""

from pnpcore.case.text.yaml import parse_yaml, read_document, read_yaml

__all__ = ["parse_yaml", "read_document", "read_yaml"]
