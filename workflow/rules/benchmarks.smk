from workflow.benchmark.runs import RUNS as TIMED_RUNS
from workflow.job import ONE_THREAD


rule time_run:
    input:
        solver=SOLVER,
        code=sources("workflow/benchmark/*.py"),
    output:
        f"{RESULTS}/benchmarks/{{run}}.json",
    log:
        f"{RESULTS}/logs/benchmarks/{{run}}.log",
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
    shell:
        # Standard error stays on the terminal too, so that a skipped peer is seen.
        "{params.one_thread} {params.python:q} -m workflow.benchmark {wildcards.run:q} {output:q}"
        " 2>&1 >{log:q} | tee -a {log:q} >&2"


rule tabulate_benchmarks:
    input:
        runs=expand(rules.time_run.output, run=TIMED_RUNS),
        code=TABLE_CODE,
    output:
        **tables("Benchmarks", "speed_targets", "contenders", "timed_runs"),
    log:
        f"{RESULTS}/logs/tabulate_benchmarks.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/tabulate_benchmarks.py"


rule plot_benchmarks:
    input:
        contenders=rules.tabulate_benchmarks.output.contenders_csv,
        runs=rules.tabulate_benchmarks.output.timed_runs_csv,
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
