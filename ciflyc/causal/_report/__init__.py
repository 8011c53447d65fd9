"""The report on one effect, which `ciflyc identify` prints.

question.py     the effect that is asked about, checked
examination.py  the order of the steps, and those that every report takes
adjustment.py   the steps about adjustment sets
other_ways.py   the steps for an effect that has no adjustment set
result.py       the findings, as plain data
text.py         the findings in words
picture.py      what a picture of the graph marks
"""

from .examination import examine, report
from .question import Question
from .result import Report

__all__ = ["Question", "Report", "examine", "report"]
