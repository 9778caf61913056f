"""Choosing the language. The machine's locale is never asked."""

import os
import re
import warnings

from relkit.errors import RelkitError, check_choice
from relkit.messages import languages, speak

VARIABLE = "RELKIT_LANGUAGE"


def set_language(language: str) -> None:
    """Make relkit speak "en" or "pl" from now on. What is already worked out keeps its words.

    Numbers follow the language, so Polish has a decimal comma. Names in code and saved system files
    do not change. The default is English, or what the environment variable RELKIT_LANGUAGE says.
    """
    code = re.split("[-_.]", str(language).strip().lower())[0]  # pl_PL.UTF-8 will do
    check_choice("Unknown language {value!r}.", code, languages())
    speak(code)


def follow_environment() -> None:
    try:
        if chosen := os.environ.get(VARIABLE):
            set_language(chosen)
    except RelkitError as error:
        warnings.warn(f"{VARIABLE}: {error}", stacklevel=2)
