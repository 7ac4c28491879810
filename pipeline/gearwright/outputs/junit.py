"""Writes junit.xml, with a test case for each pair, in the form that GitLab, Jenkins and GitHub reporters read."""

from collections import Counter
from collections.abc import Sequence

from gearwright.model.results import Row, remedy_lines

__all__ = ["junit_xml"]


def junit_xml(batch: str, rows: Sequence[Row], *, strict: bool) -> bytes:
    """Return junit.xml. All times are zero, so that runs give the same file. With ``strict``, warnings are failures."""
    from xml.etree import ElementTree

    tags = {"fail": "failure", "error": "error"} | ({"warn": "failure"} if strict else {})
    counts = Counter(tags.get(row["status"]) for row in rows)
    totals = {
        "name": batch,
        "tests": str(len(rows)),
        "failures": str(counts["failure"]),
        "errors": str(counts["error"]),
        "time": "0",
    }
    suites = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(suites, "testsuite", totals | {"skipped": "0"})
    for row in rows:
        case = ElementTree.SubElement(suite, "testcase", {"classname": batch, "name": row["pair"], "time": "0"})
        problems = (row["problems"] or "").split(" | ")
        if tag := tags.get(row["status"]):
            failure = ElementTree.SubElement(case, tag, {"message": problems[0], "type": row["status"]})
            failure.text = "\n".join([*problems, *remedy_lines(row)])
        elif row["problems"]:
            warnings = (f"warning: {problem}" for problem in problems)
            ElementTree.SubElement(case, "system-out").text = "\n".join([*warnings, *remedy_lines(row)])
    ElementTree.indent(suites)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(suites, encoding="unicode")}\n'.encode()
