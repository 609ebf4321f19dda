"""The examples and options in the manual's pages on measurements and export."""

import re

from pnpcore.measurements import limits
from tests.running import command
from tests.test_manual import follow, page


def test_the_pages_run_and_have_every_option_and_limit():
    assert float(follow("measurements")["peak"]) == 12e-6
    follow("export")
    text = page("measurements") + page("export")
    options = set(re.findall(r"--[a-z-]+", command("export", "--help").out)) - {"--help"}
    assert not [option for option in options if f"`{option}" not in text]
    for limit in (
        limits.FILE_BYTES // 10**6,
        limits.ROWS,
        limits.COLUMNS,
        limits.CELLS,
        limits.TABLES,
    ):
        assert f" {limit:,} " in page("measurements")
