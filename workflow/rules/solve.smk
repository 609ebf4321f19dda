# A cluster needs --jobs. Without it, nothing queues and no time is spent on finding tiny solves.
SUBMITS = workflow.resource_settings.nodes is not None and not workflow.remote_exec
PATTERNS = CATALOGUE.patterns(on_cluster=SUBMITS)
if workflow.remote_exec:  # a submitted job is told its rule, and need not work it out again
    PATTERNS["solve_in_pieces"] = PATTERNS["solve"]

if SETTINGS.solve:

    rule fingerprint_solver:
        input:
            sources=SOLVER_CODE,
        output:
            SOLVER,
        log:
            f"{RESULTS}/logs/fingerprint_solver.log",
        localrule: True
        conda:
            "../../environment.yml"
        script:
            "../scripts/fingerprint_solver.py"

    rule solve:
        input:
            cases=lambda wildcards: CATALOGUE.solves[wildcards.solve].files,
            solver=SOLVER,
            code=measuring_code,
        output:
            f"{RESULTS}/{{solve}}.nc",
        log:
            f"{RESULTS}/logs/{{solve}}.log",
        wildcard_constraints:
            solve=PATTERNS["solve"],
        priority: lambda wildcards: CATALOGUE.priority(wildcards.solve)
        conda:
            "../../environment.yml"
        resources:
            mem_mb=lambda wildcards, attempt: CATALOGUE.cost(wildcards.solve).mem_mb(attempt),
            runtime=lambda wildcards, attempt: CATALOGUE.minutes(wildcards.solve, attempt),
        params:
            order=lambda wildcards: packed(CATALOGUE.solves[wildcards.solve].order),
        script:
            "../scripts/solve.py"

    use rule solve as solve_timed with:
        wildcard_constraints:
            solve=PATTERNS["solve_timed"],
        threads: whole_machine
        resources:
            **EXCLUSIVE,
            mem_mb=lambda wildcards, attempt: CATALOGUE.cost(wildcards.solve).mem_mb(attempt),
            runtime=lambda wildcards, attempt: CATALOGUE.minutes(wildcards.solve, attempt),

    use rule solve as solve_unqueued with:
        wildcard_constraints:
            solve=PATTERNS["solve_unqueued"],
        localrule: True

    # The scheduler ends each piece at the cap on time, and the next resumes from its checkpoint.
    use rule solve as solve_in_pieces with:
        wildcard_constraints:
            solve=PATTERNS["solve_in_pieces"],
        retries: CATALOGUE.retries_in_pieces() if SUBMITS else 0
