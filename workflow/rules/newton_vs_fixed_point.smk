rule tabulate_newton_vs_fixed_point:
    input:
        solves=CATALOGUE.files("newton_vs_fixed_point"),
        published=PUBLISHED,
        code=TABLE_CODE,
    output:
        **tables("2 Newton against fixed point", "table2", "crossover"),
        claims=f"{RESULTS}/newton_vs_fixed_point/claims.csv",
    log:
        f"{RESULTS}/logs/tabulate_newton_vs_fixed_point.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/tabulate_newton_vs_fixed_point.py"


rule plot_newton_vs_fixed_point:
    input:
        table2=rules.tabulate_newton_vs_fixed_point.output.table2_csv,
        crossover=rules.tabulate_newton_vs_fixed_point.output.crossover_csv,
        code=FIGURE_CODE,
    output:
        **figures("2 Newton against fixed point", "method_cost", "method_crossover"),
    log:
        f"{RESULTS}/logs/plot_newton_vs_fixed_point.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/plot_newton_vs_fixed_point.py"


rule newton_vs_fixed_point:
    input:
        rules.tabulate_newton_vs_fixed_point.output,
        rules.plot_newton_vs_fixed_point.output,
