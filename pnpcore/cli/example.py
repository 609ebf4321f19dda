"""`pnpcore example`."""

from argparse import Namespace
from difflib import get_close_matches

from pnpcore.cli.console import print_table
from pnpcore.errors import CaseError
from pnpcore.examples import EXAMPLES
from pnpcore.output.files import claiming, replacing


def execute(arguments: Namespace) -> None:
    name, output = arguments.name, arguments.output
    texts = {name: path.read_text(encoding="utf-8") for name, path in EXAMPLES.items()}
    if name is None and output is None:
        titles = [(name, text.splitlines()[0].removeprefix("# ")) for name, text in texts.items()]
        print_table("Copy one with `pnpcore example NAME -o CASE.yaml`:", titles)
    elif name not in texts:
        nearest = get_close_matches((name or "").lower(), texts, n=1)
        advice = f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(texts)}"
        raise CaseError(f"there is no example {name!r}; {advice}" if name else f"no NAME; {advice}")
    elif output is None:
        print(texts[name], end="")
    else:
        with claiming(output) as target, replacing(target) as draft:
            if target.exists():
                raise CaseError(f"{output} exists already; remove it or choose another name")
            draft.write_text(texts[name], encoding="utf-8")
        print(f"Wrote {output}")
