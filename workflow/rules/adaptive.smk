rule tabulate_adaptive:
    input:
        solves=CATALOGUE.files("adaptive"),
        published=PUBLISHED,
        code=TABLE_CODE,
    output:
        **tables("4 Adaptive steps", "step_control"),
        energy_gap=f"{RESULTS}/adaptive/energy_gap.csv",
        claims=f"{RESULTS}/adaptive/claims.csv",
    log:
        f"{RESULTS}/logs/tabulate_adaptive.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/tabulate_adaptive.py"


rule plot_adaptive:
    input:
        solves=CATALOGUE.files("adaptive"),
        step_control=rules.tabulate_adaptive.output.step_control_csv,
        energy_gap=rules.tabulate_adaptive.output.energy_gap,
        code=FIGURE_CODE,
    output:
        **figures("4 Adaptive steps", "adaptive_steps", "error_and_work"),
    log:
        f"{RESULTS}/logs/plot_adaptive.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/plot_adaptive.py"


rule adaptive:
    input:
        rules.tabulate_adaptive.output,
        rules.plot_adaptive.output,
