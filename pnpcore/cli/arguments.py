"""The grammar of the command line. Imports nothing heavy, so that help is instant."""

import argparse
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import pnpcore

_EPILOG = """\
a first run:
  pnpcore example cell -o cell.yaml
  pnpcore run cell.yaml -o cell.nc --set bias=50mV
  pnpcore plot cell.nc -o cell.png

exit status: 0 done, 1 the solver failed or the disk filled, 2 bad input"""
_ASSIGNING = {"--set", "--at", "--over"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}\nSee `{self.prog} --help`.\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        print(f"pnpcore {pnpcore.__version__}")
        parser.exit()


class _Assignments(argparse.Action):
    """Collects NAME=VALUE pairs into a dict."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        name, _, value = (part.strip() for part in str(values).partition("="))
        so_far = getattr(namespace, self.dest)
        if not name or not value:
            parser.error(f"{option_string} takes NAME=VALUE, not {values!r}")
        if name in so_far:
            parser.error(f"{option_string} gives {name} twice; keep one")
        setattr(namespace, self.dest, so_far | {name: value})


def parse(words: Sequence[str]) -> argparse.Namespace:
    parser = _parser()
    if not words:
        parser.exit(2, parser.format_help())
    arguments, extra = parser.parse_known_args(_one_flag_per_assignment(words))
    if extra:
        hint = '; quote a value with spaces: "bias=50 mV"' if _ASSIGNING & {*words} else ""
        parser.error(f"did not expect {shlex.join(extra)}{hint}")
    arguments.typed = shlex.join(["pnpcore", *words]).encode(errors="backslashreplace").decode()
    return arguments


def _one_flag_per_assignment(words: Sequence[str]) -> list[str]:
    """Reads `--set a=1 b=2` as `--set a=1 --set b=2`, without swallowing a file name after it."""
    spelled: list[str] = []
    for word in words:
        flag = spelled[-2] if len(spelled) > 1 else ""
        if flag in _ASSIGNING and "=" in word and word.partition("=")[0].isidentifier():
            spelled.append(flag)
        spelled.append(word)
    return spelled


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="pnpcore",
        description="Solves the Poisson-Nernst-Planck equations for the cell in a case file.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, more: str) -> argparse.ArgumentParser:
        description = f"{purpose[0].upper()}{purpose[1:]}. {more}"
        return commands.add_parser(name, help=purpose, description=description, allow_abbrev=False)

    run = command(
        "run",
        "solve a case and write the result as NetCDF",
        "If the run is stopped or killed, the same command resumes it.",
    )
    _add_case(run)
    _add_output(run, "OUT.nc", "the result; an earlier one stays until this one is whole")
    run.add_argument(
        "--checkpoint-every",
        type=_seconds,
        default=60.0,
        metavar="SECONDS",
        help="time between checkpoints (default: 60); SIGTERM and Ctrl-C also make one",
    )
    _add_threads(run, "for a large grid (default: all cores)")

    _add_case(command("check", "validate a case and show its scales and cost", "Solves nothing."))

    sweep = command(
        "sweep",
        "solve a case for every combination of some values",
        "A second call solves only the points that are missing.",
    )
    _add_case(sweep)
    _add_assignments(sweep, "--over", "values, as in bias=-0.5V:0.5V:21 or salt=1mM,10mM")
    _add_output(sweep, "FOLDER", "for the results, their summary and its figure")
    sweep.add_argument("--cores", type=_count, metavar="N", help="points at a time (default: all)")
    _add_threads(sweep, "in all, shared among the points in hand (default: all cores)")

    fit = command(
        "fit",
        "fit some of a case's parameters to measured spectra, voltammograms or transients",
        "If the fit is stopped or killed, the same command goes on from its best values.",
    )
    _add_case(fit)
    fit.add_argument("data", type=Path, nargs="+", metavar="DATA", help="files to fit together")
    fit.add_argument(
        "--vary",
        nargs="+",
        action="extend",
        required=True,
        metavar="NAME[=LOW:HIGH]",
        help="the parameters to fit, with any bounds, as in D k0=1e-6m/s:1m/s",
    )
    _add_output(fit, "FIT.nc", "the result for the best values, with the data and the errors")
    fit.add_argument("--boundary", metavar="NAME", help="the electrode that was measured")
    fit.add_argument("--cores", type=_count, metavar="N", help="solves at a time (default: all)")
    _add_threads(fit, "in all, shared among the solves in hand (default: all cores)")
    _add_reading(fit, rates="+")

    plot = command("plot", "draw a result", "The figure suits the analysis and the dimension.")
    plot.add_argument("result", type=Path, metavar="OUT.nc", help="a result of `pnpcore run`")
    _add_output(plot, "FIG.png", "the figure; the extension picks the format: png, pdf, svg, ...")
    plot.add_argument(
        "--kind",
        choices=("fields", "series", "spectrum", "fit"),
        help="draw only concentrations and potential, time series, the impedance, or a fit",
    )
    _add_assignments(plot, "--at", "take the nearest time, x, y or z, as in time=2ms or z=5nm")

    export = command(
        "export",
        "write a result or a measurement as CSV, xlsx or VTK",
        "Values are in SI, with their units in the headers.",
    )
    export.add_argument("input", type=Path, metavar="IN", help="a result, or a measured file")
    _add_output(export, "OUT.csv", ".csv, .tsv or .xlsx; for fields also .pvd, .vtr or .vtk")
    export.add_argument(
        "--kind",
        metavar="TABLE",
        help="of a result: series, spectrum, profiles, surfaces or totals, and of a fit also fit "
        "or parameters (default: by analysis)",
    )
    _add_assignments(export, "--at", "of profiles: the nearest time, x, y or z, as in time=2ms")
    _add_reading(export)

    example = command("example", "print a bundled case to start from", "Lists them without NAME.")
    example.add_argument("name", nargs="?", metavar="NAME", help="one of those listed")
    example.add_argument("-o", "--output", type=Path, metavar="CASE.yaml", help="a new file for it")
    return parser


def _add_case(parser: argparse.ArgumentParser) -> None:
    purpose = "a case file, or a result, for the case stored in it"
    parser.add_argument("case", type=Path, metavar="CASE.yaml", help=purpose)
    _add_assignments(parser, "--set", "replace one of the case's parameters, as in bias=50mV")


def _add_reading(parser: argparse.ArgumentParser, rates: str | None = None) -> None:
    """One option for each field of `measurements.choices.Choices`, which checks the values."""
    add = parser.add_argument_group("what a measured file may leave open").add_argument
    add("--columns", metavar="LABELS", help='in place of its header: "potential/V,current/mA"')
    add("--table", type=_count, metavar="N", help="which of several tables or sheets")
    add("--cycle", type=int, metavar="N", help="only this cycle (default: all)")
    add("--positive", choices=("oxidation", "reduction"), help="the current it counts as positive")
    purpose = "gives a voltammogram its times, as in 50mV/s" + "; one for each file" * bool(rates)
    add("--scan-rate", nargs=rates, metavar="RATE", help=purpose)
    add("--decimal", choices=("point", "comma"), help="its decimal mark, which decides on 1,234")


def _add_threads(parser: argparse.ArgumentParser, purpose: str) -> None:
    purpose = f"threads {purpose}; the numbers are the same for any count"
    parser.add_argument("--threads", type=_count, metavar="N", help=purpose)


def _add_output(parser: argparse.ArgumentParser, metavar: str, purpose: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar=metavar, help=purpose)


def _add_assignments(parser: argparse.ArgumentParser, flag: str, purpose: str) -> None:
    parser.add_argument(
        flag, action=_Assignments, default={}, metavar="NAME=VALUE", help=f"{purpose}; repeatable"
    )


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"give a whole number, 1 or more, not {text!r}")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if (seconds := float(text)) >= 0:
            return seconds
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"give a number of seconds, 0 or more, not {text!r}")
