if SETTINGS.solve:

    # A fit that the scheduler ends goes on from its best values at the next attempt.
    rule fit:
        input:
            files=lambda wildcards: fit_inputs(SETTINGS.fits[wildcards.fit]),
            solver=SOLVER,
        output:
            f"{RESULTS}/fits/{{fit}}/fit.nc",
        log:
            f"{RESULTS}/logs/fits/{{fit}}/fit.log",
        conda:
            "../../environment.yml"
        resources:
            mem_mb=lambda wildcards, attempt: fit_cost(SETTINGS.fits[wildcards.fit]).mem_mb(attempt),
            runtime=lambda wildcards, attempt: min(
                fit_cost(SETTINGS.fits[wildcards.fit]).minutes(attempt), SETTINGS.max_minutes
            ),
        params:
            words=lambda wildcards: packed(SETTINGS.fits[wildcards.fit].words()),
        script:
            "../scripts/fit.py"


rule tabulate_fit:
    input:
        fit=f"{RESULTS}/fits/{{fit}}/fit.nc",
        code=TABLE_CODE + sources("pnpcore/exporting/tables.py"),
    output:
        curves=f"{RESULTS}/fits/{{fit}}/curves.csv",
        csv=f"{RESULTS}/fits/{{fit}}/parameters.csv",
        tex=f"{RESULTS}/fits/{{fit}}/parameters.tex",
        html=report(
            f"{RESULTS}/fits/{{fit}}/parameters.html",
            caption="../report/fit_parameters.rst",
            category="9 Your fits",
            labels={"name": "{fit}", "kind": "table"},
        ),
    log:
        f"{RESULTS}/logs/fits/{{fit}}/tabulate_fit.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/tabulate_fit.py"


rule plot_fit:
    input:
        fit=f"{RESULTS}/fits/{{fit}}/fit.nc",
        code=FIGURE_CODE,
    output:
        pdf=f"{RESULTS}/fits/{{fit}}/fit.pdf",
        png=report(
            f"{RESULTS}/fits/{{fit}}/fit.png",
            caption="../report/fit_figure.rst",
            category="9 Your fits",
            labels={"name": "{fit}", "kind": "figure"},
        ),
    log:
        f"{RESULTS}/logs/fits/{{fit}}/plot_fit.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/plot_fit.py"


rule fits:
    input:
        expand(rules.tabulate_fit.output, fit=SETTINGS.fits),
        expand(rules.plot_fit.output, fit=SETTINGS.fits),
