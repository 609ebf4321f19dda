import csv
import sys
from pathlib import Path

sys.path.insert(0, str(Path(workflow.snakefile).parents[2]))

from pnpcore.errors import CaseError
from workflow.plan.catalogue import Catalogue
from workflow.present.pages import files_shown
from workflow.schemas.config import read_config

try:
    SETTINGS = read_config(
        ["config/config.yaml", *workflow.overwrite_configfiles],
        workflow.config_settings.config or {},
    )
except CaseError as error:
    sys.exit(f"The configuration is invalid.\n{error}")
config.update(SETTINGS.model_dump(by_alias=True))  # for the report

RESULTS = SETTINGS.results
CATALOGUE = Catalogue(SETTINGS)
PUBLISHED = "config/published.yaml"
SOLVER = f"{RESULTS}/solver.sha256"

# One thread in each job also makes the numbers the same for any --cores.
shell.prefix(
    "set -euo pipefail; export HDF5_USE_FILE_LOCKING=FALSE"
    " OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 NUMBA_NUM_THREADS=1"
    " VECLIB_MAXIMUM_THREADS=1; "
)

# A timed job takes every core of this machine, or a node of a cluster.
EXCLUSIVE = {"slurm_extra": "'--exclusive'", "exclusive": 1}


def whole_machine(wildcards):
    return 1 if workflow.non_local_exec else workflow.cores


def sources(*patterns, skipping=()):
    """Snakemake does not follow imports, so the code that a script uses is listed as input."""
    found = (path for pattern in patterns for path in Path().glob(pattern))
    return sorted(str(path) for path in found if set(path.parts).isdisjoint(skipping))


SOLVER_CODE = sources(
    "pnpcore/**/*.py",
    "workflow/solve/*.py",
    "workflow/plan/solves.py",
    skipping=("cli", "examples", "plotting"),
)
TABLE_CODE = sources("workflow/present/*.py", skipping=("figures.py", "pages.py"))
FIGURE_CODE = sources(
    "workflow/present/*.py", "pnpcore/plotting/*.py", "pnpcore/plotting/*.mplstyle"
)

# Every table and figure that a rule declares, by file name.
PRODUCTS = {}


def tables(category, *names, folder="tables"):
    return products(category, names, folder, "table", "html", ("csv", "tex"))


def figures(category, *names):
    return products(category, names, "figures", "figure", "png", ("pdf",))


def products(category, names, folder, kind, reported, others):
    outputs = {}
    for name in names:
        for suffix in (reported, *others):
            path = str(Path(RESULTS, folder, f"{name}.{suffix}"))
            PRODUCTS[f"{name}.{suffix}"] = outputs[f"{name}_{suffix}"] = path
        outputs[f"{name}_{reported}"] = report(
            PRODUCTS[f"{name}.{reported}"],
            caption=f"../report/{name}.rst",
            category=category,
            labels={"name": name.replace("_", " "), "kind": kind},
        )
    return outputs


def chosen(verb):
    """The outputs of one kind of rule, for the studies that are switched on."""
    return [getattr(rules, f"{verb}_{study}").output for study in SETTINGS.studies]


# Each sheet of verdicts, and the studies that have rows in it.
SHEETS = {
    "reproduction": "convergence newton_vs_fixed_point conservation adaptive frequency conditioning",
    "validation": "validation convergence adaptive frequency sturdiness",
    "as_printed": "convergence newton_vs_fixed_point adaptive conditioning",
}


def chosen_for(sheet):
    return [study for study in SHEETS[sheet].split() if study in SETTINGS.studies]


def claims_for(sheet):
    """Asked for by name while all of its studies are off, a sheet takes them all."""
    studies = chosen_for(sheet) or SHEETS[sheet].split()
    return [f"{RESULTS}/{study}/claims.csv" for study in studies]


def chosen_verdicts():
    return [getattr(rules, f"collect_{s}").output for s in SHEETS if chosen_for(s)]


def user_case(wildcards):
    return SETTINGS.cases[wildcards.case].model_dump()


def finished_points(wildcards):
    """With their times, so that a partial summary is made again when a point is."""
    paths = map(Path, CATALOGUE.files(f"cases/{wildcards.case}"))
    return {path.name: path.stat().st_mtime_ns for path in paths if path.exists()}


def tally(sheet):
    """For the report's first page."""
    with open(f"{RESULTS}/{sheet}.csv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {"rows": len(rows), "misses": [row["claim"] for row in rows if row["agrees"] != "True"]}


config["verdicts"] = {
    sheet: tally(sheet)
    for sheet in SHEETS
    if chosen_for(sheet) and Path(RESULTS, f"{sheet}.csv").exists()
}
