rule tabulate_conditioning:
    input:
        solves=CATALOGUE.files("conditioning"),
        code=TABLE_CODE,
    output:
        **tables("6 Condition numbers", "bound_ratios", "condition_numbers"),
        claims=f"{RESULTS}/conditioning/claims.csv",
    log:
        f"{RESULTS}/logs/tabulate_conditioning.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/tabulate_conditioning.py"


rule plot_conditioning:
    input:
        condition_numbers=rules.tabulate_conditioning.output.condition_numbers_csv,
        code=FIGURE_CODE,
    output:
        **figures("6 Condition numbers", "conditioning"),
    log:
        f"{RESULTS}/logs/plot_conditioning.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/plot_conditioning.py"


rule conditioning:
    input:
        rules.tabulate_conditioning.output,
        rules.plot_conditioning.output,
