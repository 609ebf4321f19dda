from workflow.benchmark.runs import RUNS as TIMED_RUNS
from workflow.job import ONE_THREAD

BENCHMARK_SIZE = os.environ.get("BENCHMARK_SIZE", "full")
if BENCHMARK_SIZE not in ("full", "toy"):
    sys.exit(f"BENCHMARK_SIZE is '{BENCHMARK_SIZE}'; set it to full or toy")

BENCHMARK_CODE = sources("workflow/benchmark/**/*.py", skipping=("targets.py",))
PIPELINES = f"{RESULTS}/pipelines/times.json"


rule time_run:
    input:
        solver=SOLVER,
        code=BENCHMARK_CODE,
    output:
        f"{RESULTS}/benchmarks/{{run}}.json",
    log:
        f"{RESULTS}/logs/benchmarks/{{run}}.log",
    wildcard_constraints:
        run="|".join(TIMED_RUNS),
    conda:
        "../../environment.yml"
    threads: whole_machine
    resources:
        **EXCLUSIVE,
        mem_mb=8000,
        runtime=min(60, SETTINGS.max_minutes),
    params:
        python=sys.executable,
        one_thread=[f"{name}={count}" for name, count in ONE_THREAD.items()],
        size=BENCHMARK_SIZE,
    shell:
        # Standard error stays on the terminal too, so that a skipped peer is seen.
        "{params.one_thread} {params.python:q} -m workflow.benchmark {params.size}"
        " {wildcards.run:q} {output:q} 2>&1 >{log:q} | tee -a {log:q} >&2"


rule time_pipelines:
    input:
        solver=SOLVER,
        code=sources("workflow/**/*.py", "workflow/**/*.smk", "config/config.yaml"),
    output:
        PIPELINES,
    log:
        f"{RESULTS}/logs/time_pipelines.log",
    localrule: True
    conda:
        "../../environment.yml"
    threads: whole_machine
    params:
        python=sys.executable,
        size=BENCHMARK_SIZE,
        trees=lambda wildcards, output: Path(output[0]).with_name("trees").as_posix(),
    shell:
        "{params.python:q} -m workflow.benchmark.release.pipelines {params.size} {params.trees:q}"
        " {output:q} 2>&1 >{log:q} | tee -a {log:q} >&2"


rule tabulate_benchmarks:
    input:
        runs=expand(rules.time_run.output, run=TIMED_RUNS),
        code=TABLE_CODE + sources("workflow/benchmark/targets.py"),
    output:
        **tables(
            "Benchmarks",
            "speed_targets",
            "contenders",
            "voltammograms",
            "against_release",
            "timed_runs",
        ),
    log:
        f"{RESULTS}/logs/tabulate_benchmarks.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        pipelines=pipeline_times,
    script:
        "../scripts/tabulate_benchmarks.py"


rule plot_benchmarks:
    input:
        tables=[path for path in rules.tabulate_benchmarks.output if path.endswith(".csv")],
        code=FIGURE_CODE,
    output:
        **figures("Benchmarks", "time_per_step"),
    log:
        f"{RESULTS}/logs/plot_benchmarks.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/plot_benchmarks.py"


rule benchmarks:
    input:
        rules.tabulate_benchmarks.output,
        rules.plot_benchmarks.output,


rule pipeline_benchmarks:
    input:
        rules.time_pipelines.output,
