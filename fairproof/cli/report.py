"""`fairproof report`."""

from pathlib import Path
from typing import Annotated

import typer

from fairproof.cli.common import JsonOption, print_json, require_file_name


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of results and certificates.")],
    out: Annotated[Path, typer.Option(metavar="FILE.html", help="The page to write.")],
    as_json: JsonOption = False,
) -> int:
    """Write an HTML page of results and certificates.

    The page stands alone, and shows everything below the folder.
    Each certificate is checked anew. Exit 1 if one is rejected, and 3 if one is too large to check or a file
    cannot be read; the page is written all the same. Saved results are shown as they were recorded.
    """
    from fairproof.model.atomic import write_atomically
    from fairproof.reports.folders import folder_text, read_folder
    from fairproof.reports.pages import page

    require_file_name("--out", out)
    contents = read_folder(folder, out)
    write_atomically(out, page(contents))
    if as_json:
        print_json(contents.to_json() | {"out": str(out)})
    else:
        print(folder_text(contents, out))
    return contents.verdict.exit_code
