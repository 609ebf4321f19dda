import csv
import json
import os
import sys
from functools import cache
from pathlib import Path

sys.path.insert(0, str(Path(workflow.snakefile).parents[2]))

from pnpcore import CaseError
from workflow.job import packed
from workflow.paths import in_project, run_jobs_from_this_clone, sources
from workflow.plan.catalogue import Catalogue
from workflow.plan.fits import fit_cost, fit_inputs
from workflow.plan.study import registry, sheets
from workflow.present.pages import files_shown
from workflow.present.tally import tally
from workflow.schemas.config import read_config

run_jobs_from_this_clone()
os.environ.update(HDF5_USE_FILE_LOCKING="FALSE")  # many shared file systems have no locks


def read_settings():
    defaults = in_project("config/config.yaml")
    if not workflow.modifier.is_main_snakefile():  # the command line is then another workflow's
        return read_config([defaults], config, given_by="the module's config")
    here = filter(os.path.isfile, ["config/config.yaml"])
    files = [*dict.fromkeys([defaults, *here]), *workflow.overwrite_configfiles]
    return read_config(files, workflow.config_settings.config or {})


try:
    SETTINGS = read_settings()
except CaseError as error:
    sys.exit(f"The configuration is invalid.\n{error}")
config.update(SETTINGS.model_dump(by_alias=True))

RESULTS = SETTINGS.results
STUDIES = registry()
SHEETS = sheets()
CATALOGUE = Catalogue(SETTINGS)
SOLVER = f"{RESULTS}/solver.sha256"

SOLVER_CODE = sources(
    "pnpcore/**/*.py",
    "workflow/solve/*.py",
    "workflow/plan/solves.py",
    skipping=("cli", "examples", "exporting", "plotting", "sweeps"),
)
TABLE_CODE = sources(
    "workflow/present/*.py",
    "pnpcore/exporting/reports.py",
    "pnpcore/exporting/latex.py",
    "pnpcore/sweeps/summary.py",
    skipping=("figures.py", "pages.py"),
)
FIGURE_CODE = sources(
    "workflow/present/*.py",
    "pnpcore/plotting/*.py",
    "pnpcore/plotting/*.mplstyle",
    "pnpcore/sweeps/figure.py",
    "pnpcore/sweeps/overlays.py",
)

# A timed job takes every core of this machine, or a node of a cluster.
EXCLUSIVE = {"slurm_extra": "'--exclusive'", "exclusive": 1}


def whole_machine(wildcards):
    return 1 if workflow.non_local_exec else workflow.cores


def study_code(name, but):
    return sources(f"workflow/studies/{name}/*.py", skipping=(but,))


def measuring_code(wildcards):
    if CATALOGUE.solves[wildcards.solve].kind != "measured":
        return []
    return in_project(f"workflow/studies/{Path(wildcards.solve).parent}/measure.py")


def tables(category, *names, folder="tables", captions="../report"):
    return products(category, names, captions, folder, "table", "html", ("csv", "tex"))


def figures(category, *names, captions="../report"):
    return products(category, names, captions, "figures", "figure", "png", ("pdf",))


def products(category, names, captions, folder, kind, reported, others):
    outputs = {}
    for name in names:
        for suffix in (reported, *others):
            outputs[f"{name}_{suffix}"] = str(Path(RESULTS, folder, f"{name}.{suffix}"))
        outputs[f"{name}_{reported}"] = report(
            outputs[f"{name}_{reported}"],
            caption=f"{captions}/{name}.rst",
            category=category,
            labels={"name": name.replace("_", " "), "kind": kind},
        )
    return outputs


def study_tables(name):
    study = STUDIES[name]
    unreported = [*study.figure_data, *["claims"] * bool(study.sheets)]
    return tables(study.title, *study.tables, captions=f"../studies/{name}/captions") | {
        table: f"{RESULTS}/{name}/{table}.csv" for table in unreported
    }


def study_figures(name):
    study = STUDIES[name]
    return figures(study.title, *study.figures, captions=f"../studies/{name}/captions")


def chosen(verb):
    """The outputs of one kind of rule, for the studies that are switched on."""
    return [getattr(rules, f"{verb}_{study}").output for study in SETTINGS.studies]


def chosen_for(sheet):
    return [study for study in SHEETS[sheet] if study in SETTINGS.studies]


def claims_for(sheet):
    """Asked for by name while all of its studies are off, a sheet takes them all."""
    return [f"{RESULTS}/{study}/claims.csv" for study in chosen_for(sheet) or SHEETS[sheet]]


def sheet_captions(sheet):
    """A sheet that a study brings along has its caption in that study."""
    own = [name for name in SHEETS[sheet] if sources(f"workflow/studies/{name}/*/{sheet}.rst")]
    return f"../studies/{own[0]}/captions" if own else "../report"


def chosen_verdicts():
    return [getattr(rules, f"collect_{s}").output for s in SHEETS if chosen_for(s)]


def shown_in_the_docs(wildcards):
    names = files_shown()
    return sorted(
        path for each in workflow.rules for path in each.output if Path(path).name in names
    )


def repeat_warnings():
    """The summaries' jobs have shown them in full, but many lines may have come since."""
    made = (job for job in workflow.dag.finished_jobs if job.rule.name == "summarize_sweep")
    for summary in sorted(job.output.csv for job in made):
        with open(summary, newline="", encoding="utf-8") as file:
            warned = [bool(row["warnings"]) for row in csv.DictReader(file)]
        if any(warned):
            logger.warning(f"warning: {sum(warned)} of {len(warned)} points warned; see {summary}")


def pipeline_times(wildcards):
    """No input, or every change to the solver would make the benchmark wait for both workflows."""
    path = Path(PIPELINES)
    return packed(json.loads(path.read_text()) if path.exists() else {})


def user_case(wildcards):
    return packed(SETTINGS.cases[wildcards.case].model_dump())


@cache
def check_sweep(name):
    """With --keep-going the other points are still wanted, and a bad one fails on its own."""
    if faults := SETTINGS.faults_in_sweep(name):
        if not getattr(workflow.execution_settings, "keep_going", False):
            raise WorkflowError(f"The sweep is invalid.\n{faults}")
        logger.warning(faults)


def checked_points(wildcards):
    if SETTINGS.solve:
        check_sweep(wildcards.case)
    return CATALOGUE.files(f"cases/{wildcards.case}")


def finished_points(wildcards):
    """With their times, so that a partial summary is made again when a point is."""
    paths = map(Path, CATALOGUE.files(f"cases/{wildcards.case}"))
    return packed({path.name: path.stat().st_mtime_ns for path in sorted(paths) if path.exists()})


# For the report's first page.
config["verdicts"] = {
    sheet: tally(f"{RESULTS}/{sheet}.csv")
    for sheet in SHEETS
    if chosen_for(sheet) and Path(RESULTS, f"{sheet}.csv").exists()
}
