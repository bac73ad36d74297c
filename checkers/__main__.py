"""Entry point for both `python -m checkers` and `python path/to/checkers`."""

import sys
from importlib import import_module, util
from pathlib import Path

if not __package__:  # Run by path: load this very folder as the package, whatever else is installed.
    spec = util.spec_from_file_location("checkers", Path(__file__).with_name("__init__.py"))
    if spec and spec.loader:
        sys.modules["checkers"] = util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["checkers"])

if __name__ == "__main__":
    sys.exit(import_module(".cli", __package__ or "checkers").main())
