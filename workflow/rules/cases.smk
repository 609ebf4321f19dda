rule summarize_sweep:
    input:
        points=checked_points,
        code=TABLE_CODE,
    output:
        csv=f"{RESULTS}/cases/{{case}}/summary.csv",
        tex=f"{RESULTS}/cases/{{case}}/summary.tex",
        html=report(
            f"{RESULTS}/cases/{{case}}/summary.html",
            caption="../report/sweep_summary.rst",
            category="9 Your cases",
            labels={"name": "{case}", "kind": "table"},
        ),
    log:
        f"{RESULTS}/logs/cases/{{case}}/summarize_sweep.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        case=user_case,
    script:
        "../scripts/summarize_sweep.py"


use rule summarize_sweep as summarize_finished_points with:
    input:
        code=TABLE_CODE,
    output:
        f"{RESULTS}/cases/{{case}}/partial_summary.csv",
    log:
        f"{RESULTS}/logs/cases/{{case}}/summarize_finished_points.log",
    params:
        case=user_case,
        finished=finished_points,


rule plot_sweep:
    input:
        summary=rules.summarize_sweep.output.csv,
        points=lambda wildcards: CATALOGUE.files(f"cases/{wildcards.case}"),
        code=FIGURE_CODE,
    output:
        pdf=f"{RESULTS}/cases/{{case}}/summary.pdf",
        png=report(
            f"{RESULTS}/cases/{{case}}/summary.png",
            caption="../report/sweep_figure.rst",
            category="9 Your cases",
            labels={"name": "{case}", "kind": "figure"},
        ),
    log:
        f"{RESULTS}/logs/cases/{{case}}/plot_sweep.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/plot_sweep.py"


rule cases:
    input:
        expand(rules.summarize_sweep.output, case=SETTINGS.cases),
        expand(rules.plot_sweep.output, case=SETTINGS.cases),


rule partial_summaries:
    input:
        expand(rules.summarize_finished_points.output, case=SETTINGS.cases),
