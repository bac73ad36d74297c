"""What the results of all commands have in common."""

from importlib import import_module


class Judged:
    """A result with a `verdict`. It is true only if that is `holds`, so that `assert result` is safe."""

    def __bool__(self) -> bool:
        return bool(getattr(self, "verdict"))  # noqa: B009  (a field in some results, a property in others)

    def _repr_html_(self) -> str:
        # By name, as reports is a higher layer: only a notebook calls this, and never the layers between.
        return str(import_module("fairproof.reports.pages").fragment(self))
