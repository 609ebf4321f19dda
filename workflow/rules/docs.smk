rule tabulate_headlines:
    input:
        reproduction=rules.collect_reproduction.output.reproduction_csv,
        validation=rules.collect_validation.output.validation_csv,
        targets=rules.collect_targets.output.targets_csv,
        code=TABLE_CODE,
    output:
        **tables("0 Verdicts", "headlines", "paper_claims", "paper_evidence"),
    log:
        f"{RESULTS}/logs/tabulate_headlines.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/tabulate_headlines.py"


# The pages are edited in place, so they cannot be outputs: Snakemake would delete them first.
rule docs:
    input:
        shown=shown_in_the_docs,
    log:
        f"{RESULTS}/logs/docs.log",
    localrule: True
    conda:
        "../../environment.yml"
    script:
        "../scripts/refresh_docs.py"
