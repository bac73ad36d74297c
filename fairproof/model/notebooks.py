"""What lets a result show itself in a notebook."""

from importlib import import_module


class Displayed:
    def _repr_html_(self) -> str:
        # By name, as reports is a higher layer: only a notebook calls this, and never the layers between.
        return str(import_module("fairproof.reports.pages").fragment(self))
