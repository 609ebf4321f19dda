"""Tables as people and spreadsheets save them."""

import io
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import pnpcore
from pnpcore.measurements import limits
from tests.measurements.samples import (
    CURRENT,
    E,
    F,
    T,
    Z,
    assert_spectrum,
    assert_voltammogram,
    lines,
    read,
    refusal,
)

HEADER = "Potential (V),Current (A)\n"
PLAIN = HEADER + lines(E, CURRENT)


@pytest.mark.parametrize(
    "header",
    [
        "E/mV,I/µA",
        '"Potential, mV","Current, uA"',
        "E (mV vs. Ag/AgCl),i [μA]",
        "E vs. Ag/AgCl / mV,I / µA",
        "E/mV (SCE),I/microamps",
        "potential_mV,current_uA",
        "# Voltage in mV,Current in µA",
        "Potential,Current\nmV,µA",
        "Potential,Current\n(mV),(µA)\nsample 1,sample 1",
        '"Potential\n(mV)","Current\n(µA)"',
        "My run\nOperator,me\nConcentration,1.5,mM\n,\nE(mV),I(uA)\n",
    ],
)
def test_units_in_headers(header):
    data = read(f"{header}\n{lines(E * 1e3, CURRENT * 1e6)}")
    assert_voltammogram(data, timed=False)
    assert data.warnings == ""


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "utf-16-be", "utf-32", "gbk", "cp932"])
@pytest.mark.parametrize(("separator", "comma"), [(";", True), ("\t", False), (" ", True)])
def test_encodings_and_separators(encoding, separator, comma):
    mu = "µ" if encoding in ("cp1252", "cp437") else "μ"
    rows = lines(T / 60, E, CURRENT * 1e6, separator=separator, comma=comma)
    text = separator.join(["t (min)", "E (V)", f"I ({mu}A)"]) + "\n" + rows
    assert_voltammogram(read(text.replace("\n", "\r\n"), encoding))


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("f (kHz),Zre (kOhm),-Zim (kOhm)", (F / 1e3, Z.real / 1e3, -Z.imag / 1e3)),
        ("Im Z [mohm],Re Z [Mohm],f [Hz]", (Z.imag * 1e3, Z.real / 1e6, F)),
        ("omega (rad/s),|Z| (Ω),phase (rad)", (2 * np.pi * F, abs(Z), np.angle(Z))),
        ("Frequency,Magnitude,-Phase", (F, abs(Z), -np.degrees(np.angle(Z)))),
        ("freq,z_real,neg_z_imag", (F, Z.real, -Z.imag)),
        ("", (F, Z.real, Z.imag)),
    ],
)
def test_forms_of_a_spectrum(header, columns):
    data = read(f"{header}\n{lines(*columns)}")
    assert_spectrum(data)
    assert bool(data.warnings) != ("(" in header or "[" in header)


@pytest.mark.parametrize(
    "header",
    ["Freq (kHz)   Re Z (ohm)  Im Z (ohm)", "# f(kHz),Zre(ohm),Zim(ohm)", "f / kHz Z' [Ω] Z'' [Ω]"],
)
def test_headers_over_columns_set_apart_by_spaces(header):
    assert_spectrum(read(f"{header}\n" + lines(F / 1e3, Z.real, Z.imag, separator="  ")))


def test_values_per_area_stay_so():
    data = read("E (V),j (mA cm⁻²)\n" + lines(E, CURRENT / 10))
    assert_voltammogram(data, timed=False)
    assert data.current.units == "A m-2"
    data = read("f/Hz,Z'/Ω·cm²,Z''/Ω·cm²\n" + lines(F, Z.real, Z.imag))
    assert_spectrum(data, Z * 1e-4)
    assert data.impedance_imag.units == "ohm m2"


@pytest.mark.parametrize(
    "text",
    [
        lines(E, CURRENT),
        lines(T + 1, E + 1, -abs(CURRENT)),
        lines(F, Z.real, -Z.imag),
        lines(F, abs(Z), np.degrees(np.angle(Z))),
        "a,b,c\n" + lines(F, Z.real, Z.imag),
        "Potential,Current\n" + lines(E, CURRENT),
        "E (V),I (MA)\n" + lines(E, CURRENT),
        "E (V),I (A),I (A)\n" + lines(E, CURRENT, CURRENT),
        HEADER + lines(E, CURRENT, comma=True),
        "f/Hz,Z'/ohm,Z''/ohm,phase/rad\n" + lines(F, Z.real, -Z.imag, np.angle(Z)),
    ],
    ids=range(10),
)
def test_columns_are_not_guessed(text):
    assert "--columns" in refusal(text)


def test_the_suggested_columns_work():
    text = "n,f/Hz,Z'/ohm,Z''/ohm\n" + lines(1, F, Z.real, -Z.imag)
    suggested = re.search(r'--columns "(.*)"', read(text).warnings)[1]
    assert_spectrum(read(text, columns=suggested))
    data = read(lines(E, 7, CURRENT * 1e3), columns="potential/V,,current/mA")
    assert_voltammogram(data, timed=False)


def test_a_comma_that_may_group_thousands():
    text = "t (s);E (mV)\n1;1,250\n2;999\n"
    assert "--decimal" in refusal(text)
    assert read(text, decimal="comma").potential[0] == 1.25e-3
    assert read(text, decimal="point").potential[0] == 1.25
    assert read(text + "2.5;1\n").potential[0] == 1.25
    assert read(text + "3;1.000,5\n").potential.values.tolist() == [1.25e-3, 0.999, 1.0005]


def test_rows_that_are_not_whole():
    rows = PLAIN.splitlines()
    for damaged, line in (
        ([*rows[:5], "0.2,", *rows[5:]], 6),
        ([*rows, "Mean,0.3"], 162),
        ([*rows, "0.1"], 162),
        ([*rows, "0.1,-3.18"], 162),
    ):
        assert_voltammogram(data := read("\n".join(damaged)), timed=False)
        assert f"line {line} is not a whole row" in data.warnings
    assert "line 6: 'oops'" in refusal("\n".join([*rows[:5], "0.2,oops", *rows[5:]]))
    assert "too large" in refusal("\n".join([*rows[:5], "0.2,1e999", *rows[5:]]))
    assert "line 6" in read("\n".join([*rows[:5], "Sample B", *rows[5:]])).warnings


def test_tables_one_under_another():
    text = HEADER + lines(E, 2 * CURRENT) + "\n" + PLAIN
    assert "--table" in refusal(text)
    assert_voltammogram(read(text, table=2), timed=False)
    unlabelled = text.replace(HEADER, "a,b\n")
    assert "--table" in refusal(unlabelled, columns="E/V,I/A")
    assert_voltammogram(read(unlabelled, columns="E/V,I/A", table=2), timed=False)
    assert "no table 3" in refusal(text, table=3)


def test_the_sign_of_the_current():
    reversed_ = HEADER + lines(E, -CURRENT)
    assert_voltammogram(data := read(reversed_), timed=False)
    assert "--positive oxidation" in data.warnings
    kept = read(reversed_, positive="oxidation")
    assert kept.current[0] == pytest.approx(-CURRENT[0]) and "runs against" in kept.warnings
    # A reduction wave swept towards zero current: the two signs of passivity disagree.
    rising = np.linspace(0, 1, 50)
    data = read(HEADER + lines(rising, np.tanh(20 * (rising - 0.7)) - 1))
    assert data.current[0] == -2 and "kept as written" in data.warnings
    # Plating at a set current, whose overpotential relaxes once there are nuclei.
    held = -1e-3 + 1e-6 * (-1) ** np.arange(50)
    assert read("t/s,E/V,I/A\n" + lines(rising, -np.exp(-rising), held)).current[0] < 0


def test_times_from_a_rate_or_a_step():
    assert_voltammogram(read("Scan rate: 100 mV/s\n" + PLAIN))
    assert_voltammogram(read("Sample interval (s),0.1\n" + PLAIN))
    assert "states 0.05 V/s" in read("Scan rate,50,mV/s\n" + PLAIN, scan_rate=0.1).warnings
    assert "do not match" in refusal("t/s,E/V\n" + lines(T, E), scan_rate="1V/s")
    fine = np.interp(np.arange(2001), [0, 1000, 2000], [0, 1, 0])
    noisy = fine + np.random.default_rng(0).normal(0, 2e-3, fine.size)
    time = read(HEADER + lines(noisy, fine), scan_rate=1).time
    np.testing.assert_allclose(time, np.arange(2001) / 1000, atol=0.02)


@pytest.mark.parametrize(
    "choice",
    [
        {"scan_rate": "50"},
        {"scan_rate": -1},
        {"cycle": 3},
        {"positive": "anodic"},
        {"columns": "potential/V"},
        {"columns": "potential/V,voltmeter"},
        {"columns": "0=potential/V"},
    ],
)
def test_a_bad_choice_is_named(choice):
    assert "--" + next(iter(choice)).replace("_", "-") in refusal(PLAIN, **choice)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def repacked(content, change):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet2" in name else old.read(name))
    return out.getvalue()


ROWS = [
    ["A title"],
    [],
    [None, "E (V)", "I (A)"],
    *([None, *r] for r in zip(E, CURRENT, strict=True)),
]


def test_workbooks():
    assert_voltammogram(read(workbook(notes=[["text"]], run=ROWS)), timed=False)
    assert_voltammogram(
        read(workbook(run=[[line] for line in PLAIN.split()[2:]]), columns="E/V,I/A"), timed=False
    )
    assert "2: second" in refusal(workbook(first=ROWS, second=ROWS))
    assert "damaged" in refusal(workbook(run=ROWS)[:-100])


def test_bombs_in_workbooks(monkeypatch):
    content = workbook(run=ROWS)
    monkeypatch.setattr(limits, "FILE_BYTES", 100_000)
    monkeypatch.setattr(limits, "ROWS", 1000)
    assert "when unpacked" in refusal(repacked(content, lambda xml: xml + b" " * 100_000))
    far = repacked(content, lambda xml: xml.replace(b'<row r="163"', b'<row r="999999999999"'))
    assert "1,000 rows" in refusal(far)
    entity = b'<!DOCTYPE w [<!ENTITY a "aaaa">]><worksheet'
    assert "damaged" in refusal(repacked(content, lambda xml: xml.replace(b"<worksheet", entity)))


@pytest.mark.parametrize("limit", ["FILE_BYTES", "ROWS", "COLUMNS", "CELLS", "TABLES"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    assert "beyond the limit of 1 " in refusal(PLAIN * 2)


def test_the_public_function_warns_and_names_the_file():
    Path("cv.txt").write_text(HEADER + lines(E, -CURRENT))
    with pytest.warns(UserWarning, match="cv.txt: its current falls"):
        assert_voltammogram(pnpcore.read_measurement("cv.txt", scan_rate="0.1 V/s"))
    with pytest.raises(pnpcore.CaseError, match="absent: cannot be read"):
        pnpcore.read_measurement("absent")
