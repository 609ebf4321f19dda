rule tabulate_validation:
    input:
        solves=CATALOGUE.files("validation"),
        code=TABLE_CODE,
    output:
        **tables("8 Validation", "refinement"),
        curves=f"{RESULTS}/validation/curves.csv",
        claims=f"{RESULTS}/validation/claims.csv",
    log:
        f"{RESULTS}/logs/tabulate_validation.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        tolerances={name: c.tolerance for name, c in SETTINGS.validation.checks.items()},
    script:
        "../scripts/tabulate_validation.py"


rule plot_validation:
    input:
        refinement=rules.tabulate_validation.output.refinement_csv,
        curves=rules.tabulate_validation.output.curves,
        code=FIGURE_CODE,
    output:
        **figures("8 Validation", "computed_and_exact", "error_under_refinement"),
    log:
        f"{RESULTS}/logs/plot_validation.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/plot_validation.py"


rule validation:
    input:
        rules.tabulate_validation.output,
        rules.plot_validation.output,
        f"{RESULTS}/validation.csv",
