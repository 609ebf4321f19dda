include: "workflow/Snakefile"


# Snakemake takes its default target from the file that it starts with.
rule default:
    default_target: True
    input:
        rules.all.input,
