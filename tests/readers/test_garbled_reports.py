"""Garbled METAR and SYNOP give a counted drop or an InputError, and never another error."""

import random

import airportsdata
import pytest

import barnes_viewer as bv
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.readers.formats import read_table

METARS = [
    "METAR KJFK 312351Z AUTO 24010G17KT 1 1/2SM -SN BKN008 M01/M03 A2989 RMK AO2 SLP123 T10061028",
    "EDDF 010020Z COR VRB02MPS 0800 R25/0600N FZFG VV002 00/M00 Q1031 BECMG 3000 BR",
]
SYNOPS = [
    "15360 02997 20399 00105 10053 21018 30331 40349 57014 60001 222// 06032 333 10100 55310 22707 60007 91108",
    "15280 31/90 90509 11114 29085 37578 47110 52003 333 21150 70012 91099 00101",
]
SHIPS = ["DBLK 21124 99512 70205 42996 02510 10100 40150", "SHIP 21121 99335 31512 42996 02510 10200 22200 00150"]
FILES = {
    "METAR": ("2020/02/01 00:00\nSAXX31 KWBC 010000\n", METARS),
    "METAR without dates": ("", METARS),
    "SYNOP": ("SMRO01 YRBK 211200\nAAXX 21121\n", SYNOPS),
    "ships": ("BBXX\n", SHIPS),
}


@pytest.fixture(autouse=True)
def few_airports(monkeypatch):
    """Spare each of the many readings the loading of all airports."""
    airport = {"lid": "JFK", "lon": -73.8, "lat": 40.6, "elevation": 13}
    monkeypatch.setattr(airportsdata, "load", lambda: {"KJFK": airport})


def garble(text, generator, noise):
    """Replace, add or remove characters at a few places."""
    for _ in range(generator.randint(1, 12)):
        start = generator.randrange(len(text) + 1)
        end = start + generator.choice([0, 1, 1, 1, 5, 30])
        text = text[:start] + "".join(generator.choices(noise, k=generator.randint(0, 2))) + text[end:]
    return text


def table_of(path):
    return read_table(str(path), ReadOptions((str(path),), stations="list.csv"))


@pytest.mark.parametrize("kind", FILES)
def test_any_damage_gives_a_table_or_an_input_error(write, kind):
    heading, reports = FILES[kind]
    generator = random.Random(0)
    decoded = 0
    for _ in range(300):
        text = garble(heading + "=\n".join(reports * 2), generator, "0123456789/ \n=MZKG-+.²٣\x00\x01\x03")
        try:
            table = table_of(write(text, "garbled.txt"))
        except bv.InputError:
            continue
        if table.roles.get("id") == "station":
            decoded += 1
    assert decoded > 100


@pytest.mark.parametrize("kind", FILES)
def test_a_damaged_report_is_read_or_counted(write, kind):
    heading, (sound, other) = FILES[kind]
    generator = random.Random(1)
    for _ in range(300):
        damaged = garble(other, generator, "0123456789/ MZKG-+.")
        if len(damaged.split()) < 3:  # as short as a message's number or a product's name
            continue
        table = table_of(write(f"{heading}{sound}=\n{damaged}=\n", "garbled.txt"))
        assert len(table) + table.dropped.total() == 2, damaged


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("filler", ["9", " ", "RA", "METAR ", "<A", "10100 ", "\n/"])
def test_an_endless_group_or_report_ends(write, kind, filler):
    heading, (sound, other) = FILES[kind]
    table = table_of(write(f"{heading}{sound}=\n{other[:24]}{filler * 30_000}", "endless.txt"))
    assert table.columns["station"][0] in sound
