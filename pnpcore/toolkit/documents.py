"""Reading YAML against a closed schema, with each fault named by its file, line and key."""

from pnpcore.case.report import Fault, Report, shorten, suggest
from pnpcore.case.rules import section
from pnpcore.case.schema import Section
from pnpcore.case.text import read_document, read_yaml
from pnpcore.case.validation import translate

__all__ = [
    "Fault",
    "Report",
    "Section",
    "read_document",
    "read_yaml",
    "section",
    "shorten",
    "suggest",
    "translate",
]
