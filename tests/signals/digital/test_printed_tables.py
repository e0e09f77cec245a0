"""The formulas against the values that CCIR Report 1212 prints."""

import re

import numpy as np
import pytest

from tests.support.needs import shared
from vitsmon.schemas.digital import CB, CR, Y
from vitsmon.signals.digital import find_pattern, waveforms

# Column heads that slipped in the text; docs/digital.md lists them.
REPAIRS = {"\t25\t1\t60\t": "\t25 a 60\t", "\t606\t1 ≤ i ≤ 720": "\t606 a 720", "660\t660\t": "660\t"}


def cells(row):
    return [cell for part in row.split("\t") if (cell := part.strip(": "))]


def value(cell, i):
    if ramp := re.fullmatch(r"\(\(1([-+]\d+)\)/(\d)\)", cell):  # the text has 1 for i
        return (i + int(ramp[1])) / int(ramp[2])
    terms = re.findall(r"[-+]?(?:i|\d+)", cell)
    return sum(int(term.replace("i", str(i))) for term in terms)


def read_tables(text):
    tables = {}
    for head, row in re.findall(r"^(i\t.*)\n(\w+\(i\)\t.*)$", text, re.MULTILINE):
        name, *values = cells(row)
        for span, cell in zip(cells(head)[1:], values, strict=True):
            ends = [int(number) for number in re.findall(r"\d+", span)]
            for i in range(ends[0], ends[-1] + 1):
                tables.setdefault(name.removesuffix("(i)"), {})[i] = value(cell, i)
    assert all(list(table) == list(range(1, len(table) + 1)) for table in tables.values())
    return {name: np.array(list(table.values())) for name, table in tables.items()}


@pytest.fixture(scope="module")
def printed():
    text = shared("standards/ccir-report-1212.es.txt").read_text(encoding="utf-8")
    for garbled, repaired in REPAIRS.items():
        assert text.count(garbled) == 1
        text = text.replace(garbled, repaired)
    parts = re.split(r"[ab]\) DESIGNACION", text)
    return dict(zip(("waveforms", "bars-100", "bars-75"), map(read_tables, parts), strict=True))


@pytest.mark.parametrize("name", [f"A{number}" for number in range(1, 11)])
def test_waveforms_match_table_i(printed, name):
    np.testing.assert_allclose(getattr(waveforms, name), printed["waveforms"][name], rtol=0, atol=1)


@pytest.mark.parametrize("name", ["bars-100", "bars-75"])
def test_bars_match_table_ii(printed, name):
    line = find_pattern(name).line.astype(int)
    for component, part in {"Y": Y, "CB": CB, "CR": CR}.items():
        np.testing.assert_allclose(line[part], printed[name][component], rtol=0, atol=1)
