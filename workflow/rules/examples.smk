from pnpcore.toolkit.documents import read_yaml

EXAMPLES = {
    name: f"{RESULTS}/cases/{name}/summary.csv"
    for name in read_yaml(in_project("config/examples.yaml"))["cases"]
}
EXAMPLE_CODE = sources("workflow/examples/*.py", skipping=("__init__.py",))
EXAMPLE_FIGURES = [f"example_{Path(file).stem}" for file in EXAMPLE_CODE]


if SETTINGS.cases.keys() >= EXAMPLES.keys():

    rule plot_examples:
        input:
            **EXAMPLES,
            code=FIGURE_CODE + EXAMPLE_CODE,
        output:
            **figures("9 Examples", *EXAMPLE_FIGURES, captions="../examples/captions"),
        log:
            f"{RESULTS}/logs/plot_examples.log",
        localrule: True
        conda:
            "../../environment.yml"
        script:
            "../scripts/plot_examples.py"

    rule tabulate_examples:
        input:
            nanopore_grid=EXAMPLES["nanopore_grid"],
            code=TABLE_CODE,
        output:
            **tables("9 Examples", "example_nanopore_grid", captions="../examples/captions"),
        log:
            f"{RESULTS}/logs/tabulate_examples.log",
        localrule: True
        conda:
            "../../environment.yml"
        script:
            "../scripts/tabulate_examples.py"

    rule examples:
        input:
            rules.plot_examples.output,
            rules.tabulate_examples.output,

else:

    rule examples:
        input:
            lambda _: sys.exit("The examples need --configfile config/examples.yaml"),
