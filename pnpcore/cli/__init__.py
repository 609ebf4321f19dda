"""The `pnpcore` command."""

from pnpcore.cli.entry import main

__all__ = ["main"]
