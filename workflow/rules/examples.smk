from pnpcore.case.text import read_yaml

EXAMPLES = list(read_yaml("config/examples.yaml")["cases"])


def example_summaries(*names):
    return {name: f"{RESULTS}/cases/{name}/summary.csv" for name in names}


def example_products(wildcards):
    if "example_cell.png" not in PRODUCTS:
        raise WorkflowError("The examples need their sweeps: add --configfile config/examples.yaml")
    return [*rules.plot_examples.output, *rules.tabulate_examples.output]


if SETTINGS.cases.keys() >= set(EXAMPLES):

    rule plot_examples:
        input:
            **example_summaries(*EXAMPLES),
            code=FIGURE_CODE,
        output:
            **figures(
                "9 Examples",
                "example_cell",
                "example_capacitance",
                "example_impedance",
                "example_limiting_current",
                "example_interdigitated",
                "example_interdigitated_step",
                "example_nanopore",
            ),
        log:
            f"{RESULTS}/logs/plot_examples.log",
        localrule: True
        conda:
            "../../environment.yml"
        script:
            "../scripts/plot_examples.py"

    rule tabulate_examples:
        input:
            **example_summaries("nanopore_grid"),
            code=TABLE_CODE,
        output:
            **tables("9 Examples", "example_nanopore_grid"),
        log:
            f"{RESULTS}/logs/tabulate_examples.log",
        localrule: True
        conda:
            "../../environment.yml"
        script:
            "../scripts/tabulate_examples.py"


rule examples:
    input:
        example_products,
