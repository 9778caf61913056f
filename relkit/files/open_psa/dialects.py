"""XFTA's own words for what the Open-PSA standard has."""

from xml.etree.ElementTree import Element

ROOTS = ("opsa-mef", "open-psa")


def standardise(root: Element) -> None:
    for element in root.iter():
        if element.tag == "mission-time":
            element.tag = "system-mission-time"
        elif element.tag in ("true", "false"):
            element.set("value", element.tag)
            element.tag = "bool"
