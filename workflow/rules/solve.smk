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
        output:
            f"{RESULTS}/{{solve}}.nc",
        log:
            f"{RESULTS}/logs/{{solve}}.log",
        wildcard_constraints:
            solve=CATALOGUE.pattern(timed=False),
        conda:
            "../../environment.yml"
        resources:
            mem_mb=lambda wildcards, attempt: CATALOGUE.cost(wildcards.solve).mem_mb(attempt),
            runtime=lambda wildcards, attempt: CATALOGUE.cost(wildcards.solve).minutes(attempt),
        params:
            order=lambda wildcards: CATALOGUE.solves[wildcards.solve].order,
        script:
            "../scripts/solve.py"

    use rule solve as solve_timed with:
        wildcard_constraints:
            solve=CATALOGUE.pattern(timed=True),
        threads: whole_machine
        resources:
            **EXCLUSIVE,
            mem_mb=lambda wildcards, attempt: CATALOGUE.cost(wildcards.solve).mem_mb(attempt),
            runtime=lambda wildcards, attempt: CATALOGUE.cost(wildcards.solve).minutes(attempt),

    # Only with --jobs, which a cluster needs, since it takes a moment to find the tiny solves.
    if workflow.resource_settings.nodes is not None:

        use rule solve as solve_unqueued with:
            wildcard_constraints:
                solve=CATALOGUE.tiny_pattern(),
            localrule: True

        ruleorder: solve_unqueued > solve
