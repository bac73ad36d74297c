"""An independent checker for fairproof certificates. Standard library only; start reading at `report.py`.

"The paper" is Feldman, Mauras and Ponitka, On Optimal Tradeoffs between EFX and Nash Welfare (AAAI 2024).
"""

from .report import Report, check, check_file
from .work import DEFAULT_WORK_LIMIT

__all__ = ["DEFAULT_WORK_LIMIT", "Report", "check", "check_file"]
