for name, study in STUDIES.items():

    rule:
        name:
            f"tabulate_{name}"
        input:
            solves=CATALOGUE.files(name),
            reads=[in_project(file) for file in study.reads],
            code=TABLE_CODE + study_code(name, but="figures.py"),
        output:
            **study_tables(name),
        log:
            f"{RESULTS}/logs/tabulate_{name}.log",
        localrule: True
        conda:
            "../../environment.yml"
        params:
            study=packed(name),
            sheets=packed(study.sheets),
            settings=packed(config[name]),
        script:
            "../scripts/tabulate_study.py"

    rule:
        name:
            f"plot_{name}"
        input:
            solves=CATALOGUE.files(name),
            tables=[path for path in study_tables(name).values() if path.endswith(".csv")],
            reads=[in_project(file) for file in study.reads],
            code=FIGURE_CODE + study_code(name, but="tables.py"),
        output:
            **study_figures(name),
        log:
            f"{RESULTS}/logs/plot_{name}.log",
        localrule: True
        conda:
            "../../environment.yml"
        params:
            study=packed(name),
        script:
            "../scripts/plot_study.py"

    rule:
        name:
            name
        input:
            study_tables(name).values(),
            study_figures(name).values(),
            [f"{RESULTS}/{name}.csv"] if name in SHEETS else [],
