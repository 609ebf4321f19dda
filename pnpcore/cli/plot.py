"""`pnpcore plot`."""

from argparse import Namespace

from matplotlib.backend_bases import FigureCanvasBase

from pnpcore.errors import CaseError
from pnpcore.output.files import claiming, refuse_to_overwrite, replacing
from pnpcore.plotting.figure import draw
from pnpcore.plotting.selection import select
from pnpcore.plotting.style import save, styled
from pnpcore.reading import open_result

_NEEDS_LATEX = "pgf"


def execute(arguments: Namespace) -> None:
    output = arguments.output
    extension = output.suffix.removeprefix(".").lower()
    if extension not in FigureCanvasBase.get_supported_filetypes().keys() - {_NEEDS_LATEX}:
        raise CaseError(f"cannot write {output}: end the name with .png, .pdf or .svg")
    refuse_to_overwrite(output, arguments.result)
    with open_result(arguments.result) as result, claiming(output) as target, styled():
        figure = draw(select(result, arguments.at), arguments.kind)
        with replacing(target) as draft:
            save(figure, draft, extension)
    print(f"Wrote {output}")
