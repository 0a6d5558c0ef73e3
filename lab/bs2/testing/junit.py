"""A JUnit XML report, which CI services read."""

from xml.etree import ElementTree

from bs2.testing.runner import Outcome
from bs2.text import harmless


def junit_report(suites: list[tuple[str, list[Outcome]]]) -> bytes:
    def counts(outcomes: list[Outcome]) -> dict[str, str]:
        failures = sum(bool(outcome.problems) for outcome in outcomes)
        return {"tests": str(len(outcomes)), "failures": str(failures), "errors": "0"}

    root = ElementTree.Element("testsuites", counts([o for _, each in suites for o in each]))
    for name, outcomes in suites:
        name = harmless(name)
        suite = ElementTree.SubElement(root, "testsuite", counts(outcomes), name=name)
        for outcome in outcomes:
            title = harmless(outcome.case.name)
            case = ElementTree.SubElement(suite, "testcase", classname=name, name=title)
            if outcome.problems:
                text = harmless("\n".join(outcome.problems))
                ElementTree.SubElement(case, "failure", message=text.split("\n")[0]).text = text
    ElementTree.indent(root)
    report: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return report
