"""The report on one effect, which `ciflyc identify` prints.

question.py     the effect that is asked about, checked
columns.py      which nodes the user's data lack
sections/       one frozen result for each part of a report, which finds and words that part
examination.py  `report`, which finds the sections and puts their fields in one `Report`
result.py       that `Report`, which is plain data
text.py         a report's sections as text
markdown.py     a report's sections as Markdown
picture.py      a report's sections as HTML, and what a picture of the graph marks
"""

from .examination import examine, report
from .question import Question
from .result import Report

__all__ = ["Question", "Report", "examine", "report"]
