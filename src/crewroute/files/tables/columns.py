"""The text of a heading: its words, and the unit that it states."""

import re
import unicodedata
from functools import lru_cache

SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "seg", "segundos"), 1),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minuto", "minutos"), 60),
    **dict.fromkeys(("h", "hs", "hr", "hrs", "hour", "hours", "horas"), 3600),
}

_UNITS = {*SECONDS_IN, "kg", "cx", "un", "m3"}
_FILLERS = {"de", "da", "do", "of", "the", "in", "em"}
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[^\W\d][^()\[\]]*[)\]]")
_HUMP = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_LONGEST_NAME = 80


def words_of(heading: str) -> list[str]:
    """In lower case, and without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", heading[:_LONGEST_NAME].casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def parted_words(heading: str) -> list[str]:
    """Likewise, with `twStart` as two words."""
    return words_of(_HUMP.sub(" ", heading[:_LONGEST_NAME]))


@lru_cache(maxsize=1024)
def key_of(heading: str) -> str:
    """`Tempo de Serviço (min)` gives `temposervico`."""
    words = words_of(_BRACKETS.sub(" ", heading[:_LONGEST_NAME]))
    if len(words) > 1:
        words = [word for word in words if word not in _FILLERS]
    if len(words) > 1 and words[-1] in _UNITS:
        words.pop()
    return "".join(words)


def unit_seconds(heading: str) -> int | None:
    """The unit of time that a heading ends with, as in `service (h)`, or else spells out."""
    words = parted_words(heading)
    stated = [*words[-1:], *(word for word in words if len(word) > 3 and word.endswith("s"))]
    return next((SECONDS_IN[word] for word in stated if word in SECONDS_IN), None)
