rule tabulate_conservation:
    input:
        solves=CATALOGUE.files("conservation"),
        code=TABLE_CODE,
    output:
        **tables("3 Conservation and energy", "guarantees"),
        claims=f"{RESULTS}/conservation/claims.csv",
    log:
        f"{RESULTS}/logs/tabulate_conservation.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/tabulate_conservation.py"


rule plot_conservation:
    input:
        solves=CATALOGUE.files("conservation"),
        code=FIGURE_CODE,
    output:
        **figures("3 Conservation and energy", "conservation", "final_fields"),
    log:
        f"{RESULTS}/logs/plot_conservation.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/plot_conservation.py"


rule conservation:
    input:
        rules.tabulate_conservation.output,
        rules.plot_conservation.output,
