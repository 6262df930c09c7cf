"""Comparing names as people spell them."""

import re
import unicodedata


def name_key(name: str) -> str:
    """One spelling for `Curaçao` and `CURACAO`, or `Saint_Barthelemy` and `Saint-Barthélemy`."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters.upper().replace("&", " AND ")))
