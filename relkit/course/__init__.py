"""Running a class: the lab, exercises, marking, reports and slides."""
