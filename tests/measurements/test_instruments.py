"""Files laid out as each maker's program saves them."""

import numpy as np
import pytest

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

PHASE = np.degrees(np.angle(Z))
EC_LAB = (
    "EC-Lab ASCII FILE\nNb header lines : 99\n\nElectrode surface area : 0,001 cm²\n"
    "Ns    0    1\nE (V)    0,000    0,100\ndE/dt     100,000\ndE/dt unit     mV/s\n\n"
)
GAMRY = (
    "EXPLAIN\nTAG\tCV\nNOTES\tNOTES\t1\t&Notes...\n\t5\t6\n"
    "CONDIT\tTWOPARAM\tF\t15\t0\tConditionin&g\tTime(s)\tE(V)\nCONVENTION\tIQUANT\t1\tConvention\n"
    "OCVCURVE\tTABLE\t2\n\tPt\tT\tVf\tVm\n\t#\ts\tV vs. Ref.\tV\n"
    "\t0\t1\t0.2\t0.2\n\t1\t2\t0.2\t0.2\n"
    "EOC\tQUANT\t0.2\tOpen Circuit (V)\n"
)
ZCURVE = "ZCURVE\tTABLE\n\tPt\tTime\tFreq\tZreal\tZimag\tZphz\n\t#\ts\tHz\tohm\tohm\t°\n"
CHI = "May 1, 2020   10:00:00\n{}\nInstrument Model:  CHI660E\nNote: \n\nInit E (V) = 0.1\n{}\n\n"
PALMSENS = "Date and time:,2024-01-02 10:00:00\nNotes:\n,,,\n"
MEASURED = "Date and time measurement:,2024-01-02 09:00:00,"


def tabbed(*columns, comma=False):
    return lines(*columns, separator="\t", comma=comma)


def indented(*columns):
    return "".join(f"\t{line}\n" for line in tabbed(*columns).splitlines())


@pytest.mark.parametrize("header", [EC_LAB, ""])
def test_ec_lab_with_a_wrong_count_of_header_lines_or_with_none(header):
    labels = "mode\ttime/s\tcontrol/V\tEwe/V\t<I>/mA\tcycle number\t<Ece>/V\t\n"
    text = header + labels + tabbed(2, T, E + 1, E, CURRENT * 1e3, 1 + T // 8, -E, comma=True)
    data = read(text, "cp1252")
    assert_voltammogram(data)
    assert (data.instrument, data.warnings) == ("BioLogic", "")
    assert read(text, cycle=2).time[0] == 8


def test_ec_lab_without_times_or_with_a_clock():
    assert_voltammogram(read(EC_LAB + "Ewe/V\t<I>/mA\n" + tabbed(E, CURRENT * 1e3)))
    rows = "12/31/2020 23:59:59.5000\t0.1\t1\n01/01/2021 00:00:01.0000\t0.1\t2\n"
    assert read("time/s\tEwe/V\tI/mA\n" + rows).time.values.tolist() == [0, 1.5]


def test_ec_lab_spectra_after_a_wait():
    labels = "freq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm\ttime/s\t<Ewe>/V\t|I|/A\tRe(Y)/Ohm-1\t\n"
    rows = tabbed(F, Z.real, -Z.imag, 1, 2, 3, 4)
    assert_spectrum(read(EC_LAB + labels + "0\t0\t0\t1\t2\t0\t0\n" + rows))
    assert "--cycle" in read(labels + rows + rows).warnings
    assert_spectrum(read(labels + tabbed(F, 1, 1, 1, 2, 3, 4) + rows, cycle=2))
    assert "frequenc" in refusal(labels.removeprefix("freq/Hz\t") + rows)
    assert "more numbers" in refusal(labels.replace("time/s\t", "") + rows)


def gamry_curves(sign=1):
    head = "\tPt\tT\tVf\tIm\tVu\tSig\n\t#\ts\tV vs. Ref.\tA\tV\tV\n"
    parts = (slice(0, 80), slice(80, 159), slice(159, 160))
    return "".join(
        f"CURVE{n}\tTABLE\t80\n{head}" + indented(0, T[rows], E[rows], sign * CURRENT[rows], 0, 1)
        for n, rows in enumerate(parts, 1)
    )


def test_gamry_curves_are_the_cycles_of_one_voltammogram():
    data = read(GAMRY + gamry_curves())
    assert_voltammogram(data)
    assert data.warnings == ""
    assert np.bincount(data.cycle).tolist() == [0, 80, 79, 1]
    assert_voltammogram(read(GAMRY.replace("IQUANT\t1", "IQUANT\t0") + gamry_curves(-1)))


def test_an_aborted_gamry_spectrum():
    end = "EXPERIMENTABORTED\tTOGGLE\tT\tAborted\nFRACURVE\tTABLE\t2\n\tPt\tT\tV\tI\n\t#\tS\tV\tA\n"
    end += indented(0, T[:2], E[:2], 0)
    text = GAMRY + ZCURVE + indented(0, 1, F, Z.real, Z.imag, PHASE) + end
    assert_spectrum(data := read(text, "cp1252"))
    assert "aborted" in data.warnings
    assert read(text, table=2).potential.values.tolist() == [0.2, 0.2]
    assert "ends before its measurement begins" in refusal(GAMRY + ZCURVE + end)


def test_nova():
    labels = (
        "Potential applied (V);Time (s);WE(1).Current (A);WE(2).Current (A);WE(1).Potential (V)"
    )
    rows = lines(E + 1, T, CURRENT, 1, E, separator=";", comma=True)
    assert_voltammogram(read(f"{labels}\n{rows}", "utf-8-sig"))
    labels = "Index;Frequency (Hz);Z' (Ω);-Z'' (Ω);Z (Ω);-Phase (°);Time (s)\n"
    assert_spectrum(read(labels + lines(1, F, Z.real, -Z.imag, abs(Z), -PHASE, 1, separator=";")))
    rows = lines(E, CURRENT).replace("\n", ",\n").replace(",\n", ",0.1\n", 1)
    assert_voltammogram(read("Potential (V),Current (A),Column 3 (V/s)\n" + rows))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_chi_voltammogram_in_either_convention(sign):
    head = CHI.format("Cyclic Voltammetry", "Scan Rate (V/s) = 0.1\nSegment 1:\nEp = 0.2V")
    first, second = (lines(E[r], sign * CURRENT[r], separator=", ") for r in (T < 2, T >= 2))
    data = read(f"{head}Potential/V, Current/A\n\n{first}\nSegment 2:\n{second}")
    assert_voltammogram(data)
    assert ("sign is reversed" in data.warnings) if sign < 0 else not data.warnings
    assert data.cycle.values.tolist() == [1] * 80 + [2] * 80


@pytest.mark.parametrize("sign", [1, -1])
def test_chi_chronoamperometry_gets_its_potential_from_the_settings(sign):
    time = np.arange(1, 41) * 0.01
    current = -1e-5 * (time**-0.5 - np.r_[np.zeros(20), time[:20] ** -0.5])
    settings = "High E (V) = 0.5\nLow E (V) = -0.3\nInit P/N = N\nPulse Width (sec) = 0.2"
    head = CHI.format("Chronoamperometry", settings) + "Time/sec, Current/A\n\n"
    data = read(head + lines(time, sign * current))
    assert data.potential.values.tolist() == [-0.3] * 20 + [0.1] * 20
    np.testing.assert_allclose(data.current, current, rtol=1e-8)
    one_step = read(head + lines(time[:20], sign * current[:20]))
    np.testing.assert_allclose(one_step.current, current[:20], rtol=1e-8)


def test_chi_is_asked_for_a_sign_that_the_data_do_not_show():
    text = CHI.format("Amperometric i-t Curve", "") + "Time/sec, Current/A\n\n1, 2e-6\n2, 1e-6\n"
    assert "--positive reduction" in refusal(text)
    data = read(text, positive="reduction")
    assert (data.current[0], data.potential[0]) == (-2e-6, 0.1)


def test_a_chi_spectrum():
    head = CHI.format("A.C. Impedance", "") + "Freq/Hz, Z'/ohm, Z\"/ohm, Z/ohm, Phase/deg\n\n"
    assert_spectrum(read(head + lines(F, Z.real, Z.imag, abs(Z), PHASE, separator=", ")))


def test_zplot_in_both_layouts():
    labels = "  Freq(Hz)\tAmpl\tBias\tTime(Sec)\tZ'(a)\tZ''(b)\tGD\tErr\tRange"
    columns = (F, 0.01, 0, 1, Z.real, Z.imag, 0, 0, 4)
    head = f"ZPLOT2 ASCII\n  Data Points:  25\n{labels}\nEnd Comments\n"
    assert_spectrum(read(head + tabbed(*columns)))
    head = f'"Z60W Data File: Version 1.1"\n""\n0,2,0,1,0.1,10000\n25\n"{labels.expandtabs()}"\n'
    assert_spectrum(read(head + lines(*columns)))
    assert_spectrum(read("Z'(a),Z''(b),Freq(Hz)\n" + lines(Z.real, Z.imag, F)))


def side_by_side(titles, units, *columns):
    head = f"{PALMSENS}{',,'.join(titles)},\n{MEASURED * len(titles)}\n{units}\n"
    return head + lines(*columns) + "\ufeff"


def test_palmsens_scans_are_joined_and_other_curves_are_chosen():
    columns = (E[:80], CURRENT[:80] * 1e6, E[80:], CURRENT[80:] * 1e6)
    text = side_by_side(["CV i vs E Scan 1", "CV i vs E Scan 2"], "V,µA,V,µA", *columns)
    assert_voltammogram(read(text, "utf-16", scan_rate="100 mV/s"))
    text = side_by_side(["blank", "sample"], "V,µA,V,µA", 0, 0, E, CURRENT * 1e6)
    text = text.replace("0.000000000E+00,0.000000000E+00,", ",,").replace("\n,,1", "\n1,2,1", 2)
    assert "2: sample" in refusal(text)
    assert_voltammogram(data := read(text, table=2), timed=False)
    assert data.warnings == ""


def test_a_palmsens_transient_has_a_curve_for_each_quantity():
    text = side_by_side(["charge", "i", "E"], "s,µC,s,µA,s,V", T, 1, T, CURRENT * 1e6, T, E)
    assert_voltammogram(read(text, "utf-16"))


@pytest.mark.parametrize("quote", ["", '"'])
def test_palmsens_labels_minus_im_z_as_im_z(quote):
    labels = "freq / Hz,neg. Phase / °,Idc / uA,Z / Ohm,Z' / Ohm,Z'' / Ohm,Cs / F\n"
    text = PALMSENS + labels + lines(F, -PHASE, 1, abs(Z), Z.real, -Z.imag, 1e-9)
    assert_spectrum(
        read("".join(f"{quote}{line}{quote}\n" for line in text.splitlines()), "utf-16")
    )


def test_binary_files_get_their_cure():
    assert "export it as text" in refusal(b"BIO-LOGIC MODULAR FILE\x1a   \0\0")
    assert "export it as text" in refusal(b"CV" + bytes(100) + b"\1")
    assert ".xlsx" in refusal(b"\xd0\xcf\x11\xe0\xa1\xb1")
