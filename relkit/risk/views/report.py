"""The report."""

from relkit.language import t
from relkit.result import Result
from relkit.views.outline import Figures, Report, Section, Verdict, listing
from relkit.views.standard import assumptions_section


def report(result: Result) -> Report:
    title = result.study.method.title
    results = Section(t("report.results"), [listing(result, "company"), listing(result, "plan")])
    return Report(title, title, Verdict(title), Figures([]), [results, assumptions_section(result)])
