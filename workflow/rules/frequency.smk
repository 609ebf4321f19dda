rule tabulate_frequency:
    input:
        solves=CATALOGUE.files("frequency"),
        published=PUBLISHED,
        code=TABLE_CODE,
    output:
        **tables("5 Frequency sweep", "net_charge", "response"),
        claims=f"{RESULTS}/frequency/claims.csv",
    log:
        f"{RESULTS}/logs/tabulate_frequency.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/tabulate_frequency.py"


rule plot_frequency:
    input:
        solves=CATALOGUE.files("frequency"),
        response=rules.tabulate_frequency.output.response_csv,
        code=FIGURE_CODE,
    output:
        **figures("5 Frequency sweep", "charge_dynamics", "frequency_maps", "frequency_response"),
    log:
        f"{RESULTS}/logs/plot_frequency.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/plot_frequency.py"


rule frequency:
    input:
        rules.tabulate_frequency.output,
        rules.plot_frequency.output,
