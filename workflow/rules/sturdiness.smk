rule tabulate_sturdiness:
    input:
        solves=CATALOGUE.files("sturdiness"),
        code=TABLE_CODE,
    output:
        **tables("7 Sturdiness", "sturdiness_by_kappa", "sturdiness_runs"),
        claims=f"{RESULTS}/sturdiness/claims.csv",
    log:
        f"{RESULTS}/logs/tabulate_sturdiness.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/tabulate_sturdiness.py"


rule plot_sturdiness:
    input:
        sturdiness_by_kappa=rules.tabulate_sturdiness.output.sturdiness_by_kappa_csv,
        sturdiness_runs=rules.tabulate_sturdiness.output.sturdiness_runs_csv,
        code=FIGURE_CODE,
    output:
        **figures("7 Sturdiness", "sturdiness_map", "krylov_counts"),
    log:
        f"{RESULTS}/logs/plot_sturdiness.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/plot_sturdiness.py"


rule sturdiness:
    input:
        rules.tabulate_sturdiness.output,
        rules.plot_sturdiness.output,
