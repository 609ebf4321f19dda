for sheet in SHEETS:

    rule:
        name:
            f"collect_{sheet}"
        input:
            claims=claims_for(sheet),
            code=TABLE_CODE,
        output:
            **tables("0 Verdicts", sheet, folder="", captions=sheet_captions(sheet)),
        log:
            f"{RESULTS}/logs/collect_{sheet}.log",
        localrule: True
        conda:
            "../../environment.yml"
        script:
            "../scripts/collect_verdicts.py"


rule reproduction:
    input:
        rules.collect_reproduction.output,
        rules.collect_as_printed.output,


rule targets:
    input:
        rules.collect_targets.output,
