"""TSPLIB's syntax, which VRPLIB shares: keywords, and sections of numbers, in any order."""

import re
from dataclasses import dataclass, field

import numpy as np

from crewroute.files import numbers
from crewroute.files.text import quoted
from crewroute.model.instance import Floats
from crewroute.support.errors import InputError

Line = tuple[int, str]

_SECTION = re.compile(r"([A-Z_]+)_SECTION\s*:?(.*)", re.I)
_KEYWORD = re.compile(
    r"(?!(?:inf|infinity|nan)\b)([A-Z][A-Z_ ]*?(?=\s*:)|[A-Z_]+\b)\s*:?(.*)", re.I
)


@dataclass
class File:
    keywords: dict[str, str] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)
    #: The line on which each keyword or section starts.
    starts: dict[str, int] = field(default_factory=dict)

    def place(self, name: str) -> str:
        return f"line {self.starts[name]}, {name}"

    def number(self, keyword: str, *, endless: bool = False) -> float | None:
        if keyword not in self.keywords:
            return None
        return numbers.parse(self.keywords[keyword], self.place(keyword), endless=endless)

    def count(self, keyword: str) -> int | None:
        if keyword not in self.keywords:
            return None
        return numbers.parse_count(self.keywords[keyword], self.place(keyword))

    def stream(self, section: str) -> Floats:
        """All the values of a section, however they are wrapped."""
        rows = [_values(line, section, endless=True) for line in self.sections[section]]
        return np.concatenate(rows) if rows else np.empty(0)

    def by_node(self, section: str, nodes: range) -> list[Line]:
        """The rest of each node's line, in the order of the nodes; or of each vehicle's."""
        is_of_vehicles = "VEHICLES" in section or section == "CAPACITY_SECTION"
        what, total = ("vehicle", "VEHICLES") if is_of_vehicles else ("node", "DIMENSION")
        found: dict[int, Line] = {}
        for line, content in self.sections[section]:
            first, *rest = content.split(maxsplit=1)
            node = numbers.parse_count(first, f"line {line}, {section}")
            if node not in nodes:
                raise InputError(
                    f"line {line}: {what} {node} is not from {nodes[0]} to {nodes[-1]}"
                )
            if node in found:
                raise InputError(
                    f"line {line}: {what} {node} is repeated from line {found[node][0]}"
                )
            found[node] = line, "".join(rest)
        for node in nodes:
            if node not in found:
                raise InputError(
                    f"{self.place(section)}: {what} {node} has no row, and {total} is {len(nodes)}"
                )
        return [found[node] for node in nodes]

    def lists(self, section: str, fleet: range, nodes: range) -> list[tuple[int, list[int]]]:
        """Each vehicle's line, and the nodes that it lists; nothing without the section."""
        lists = []
        for line in self.by_node(section, fleet) if section in self.sections else ():
            values = _values(line, section, endless=False)
            for wrong in values[(values < nodes[0]) | (values > nodes[-1]) | (values % 1 > 0)]:
                raise InputError(f"line {line[0]}, {section}: there is no node {wrong:g}")
            lists.append((line[0], list(dict.fromkeys(values.astype(int).tolist()))))
        return lists

    def table(
        self, section: str, nodes: range, columns: int | None, *, endless: bool = False
    ) -> Floats | None:
        """A row of `columns` values for each node, or of as many as the first node has."""
        if section not in self.sections:
            return None
        lines = self.by_node(section, nodes)
        rows = [_values(line, section, endless=endless) for line in lines]
        columns = columns or max(len(rows[0]), 1)
        for (line, _), row in zip(lines, rows, strict=True):
            if len(row) != columns:
                raise InputError(
                    f"line {line}, {section}: the count of values after the row's number "
                    f"should be {columns}, not {len(row)}"
                )
        return np.array(rows)


def split(text: str) -> File:
    file = File()
    rows: list[Line] | None = None
    for line, content in enumerate(text.splitlines(), start=1):
        content = content.strip()
        if not content or content.startswith("#"):
            continue
        if content.upper() == "EOF":
            break
        if match := _SECTION.fullmatch(content):
            name, rest = f"{match[1].upper()}_SECTION", match[2].partition("#")[0].strip()
            rows = file.sections[name] = [(line, rest)] if rest else []
        elif match := _KEYWORD.fullmatch(content):
            name, rows = match[1].upper().replace(" ", "_"), None
            file.keywords[name] = re.split(r"\s#", match[2])[0].strip()
        elif rows is not None:
            rows.append((line, content.partition("#")[0]))
            continue
        else:
            raise InputError(f"line {line}: expected a keyword or a section, not {quoted(content)}")
        if file.starts.setdefault(name, line) != line and name != "COMMENT":
            raise InputError(f"line {line}: {name} is repeated from line {file.starts[name]}")
    return file


def _values(line: Line, section: str, *, endless: bool) -> Floats:
    number, content = line
    words = content.split()
    try:
        values = np.array(words, dtype=np.float64)
        if "_" not in content and (np.abs(values) <= numbers.LARGEST).all():
            return values
    except ValueError:
        pass  # the slow way names the word
    place = f"line {number}, {section}"
    return np.array([numbers.parse(word, place, endless=endless) for word in words])
