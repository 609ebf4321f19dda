rule tabulate_convergence:
    input:
        solves=CATALOGUE.files("convergence"),
        published=PUBLISHED,
        code=TABLE_CODE,
    output:
        **tables("1 Convergence", "table1", "table1_printed_amplitude", "orders"),
        claims=f"{RESULTS}/convergence/claims.csv",
    log:
        f"{RESULTS}/logs/tabulate_convergence.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/tabulate_convergence.py"


rule plot_convergence:
    input:
        table1=rules.tabulate_convergence.output.table1_csv,
        table1_printed_amplitude=rules.tabulate_convergence.output.table1_printed_amplitude_csv,
        orders=rules.tabulate_convergence.output.orders_csv,
        published=PUBLISHED,
        code=FIGURE_CODE,
    output:
        **figures("1 Convergence", "convergence"),
    log:
        f"{RESULTS}/logs/plot_convergence.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/plot_convergence.py"


rule convergence:
    input:
        rules.tabulate_convergence.output,
        rules.plot_convergence.output,
