"""`python -m pnpcore` is the `pnpcore` command."""

from pnpcore.cli import main

raise SystemExit(main())
