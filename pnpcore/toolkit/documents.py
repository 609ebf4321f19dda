"""Reading YAML against a closed schema, with each fault named by its file, line and key."""

from pnpcore.case.description.rules import section
from pnpcore.case.description.schema import Section
from pnpcore.case.description.validation import translate
from pnpcore.case.report import Fault, Report, shorten, suggest
from pnpcore.case.text import parse_yaml, read_document, read_yaml

__all__ = [
    "Fault",
    "Report",
    "Section",
    "parse_yaml",
    "read_document",
    "read_yaml",
    "section",
    "shorten",
    "suggest",
    "translate",
]
