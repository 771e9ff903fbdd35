import os
import random
import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryonet.errors import FileError, ParameterError
from cryonet.files.load_history import MAX_BYTES, read_load_history

PLAIN = "t (ms),q (W/cm2)\n0,0\n0.5,1.25\n2,3\n"
GERMAN = "sep=;\nZeit [ms];Wärmestrom [W/cm²]\n0;0\n0,5;1,25\n2;3"
FORMS = [
    PLAIN,
    PLAIN.upper(),
    PLAIN.lower(),
    PLAIN.replace("3", "\uff13"),
    f"```csv\n{PLAIN}```\n",
    PLAIN.replace("\n", "\r\n"),
    PLAIN.replace("\n", "\r"),
    PLAIN.replace(",", "\t"),
    PLAIN.replace(",", " "),
    PLAIN.replace(",", " | "),
    PLAIN.replace("\n", ",,\n,,,\n\n"),
    GERMAN,
    "Run 12, heater test\nDate,2024-05-01\nRange,0,10\n\n" + PLAIN,
    "# a comment, with a comma\n# t (ms) q (W/cm2)\n0 0\n# pause\n5e-1 1.25D0\n2 3\n",
    "Heater test;;\ntime;heat flux\nms;W/cm2\n0;0\n0,5;1,25\n2;3\n",
    "time  heat flux\n[ms]  [W/cm2]\n-----  -----\n0  0\n0,5  1,25\n2  3\n",
    '"t\n(ms)","q\n(W/cm2)"\n"0","0"\n"0,5","1,25"\n"2","3"\n',
    "q_W_cm2,time_ms\n0,0\n1.25,0.5\n3,2\n",
    ",t/ms,q/W cm-2,remark\n0,0,0,start\n1,0.5,1.25\n2,2,3,end\n",
    "t (µs);q (W/m2)\n0;0,0\n500;12.500,0\n2 000;30.000,0\n",
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("histories") / "load.csv"

    def read(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_load_history(path, **options)

    return read


def assert_is_the_pulse(history):
    assert history.times == pytest.approx([0, 5e-4, 2e-3])
    assert history.values == pytest.approx([0, 12500, 30000])
    assert history.unit == "W/m^2"


@pytest.mark.parametrize("text", FORMS)
def test_forms_of_one_history(read, text):
    assert_is_the_pulse(read(text))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"]
)
def test_encodings(read, encoding):
    assert_is_the_pulse(read(GERMAN.encode(encoding)))


def test_another_code_page_must_be_named(read):
    content = PLAIN.replace("t (ms)", "時間\uff08ms\uff09").encode("shift_jis")
    with pytest.raises(FileError, match=r"line 1.*encoding"):
        read(content)
    assert_is_the_pulse(read(content, encoding="shift_jis"))


@pytest.mark.parametrize(
    ("heading", "seconds"),
    {
        "t": 1,
        "elapsed_time": 1,
        "µs": 1e-6,
        "t/s": 1,
        "timems": 1e-3,
        "T (ms)": 1e-3,
        "TIME (MS)": 1e-3,
        "time in min": 60,
        "Time [h]": 3600,
    }.items(),
)
def test_time_units(read, heading, seconds):
    assert read(f"{heading};q\n0;1\n1;1\n").times[1] == pytest.approx(seconds)


@pytest.mark.parametrize(
    ("heading", "unit", "value"),
    [
        ("heat_flux", None, 1),
        ("T", None, 1),
        ("kW/m²", "W/m^2", 1e3),
        ("q / W·cm⁻²", "W/m^2", 1e4),
        ("heat flux mW/mm^2", "W/m^2", 1e3),
        ("q_kW_per_m2", "W/m^2", 1e3),
        ("q_Wcm2", "W/m^2", 1e4),
        ("P (heater 1) [mW]", "W", 1e-3),
        ("P (MW)", "W", 1e6),
        ("I/kA", "A", 1e3),
        ("I (Amps)", "A", 1),
        ("I (amps)", "A", 1),
        ("T/K", "K", 1),
        ("T (°C)", "K", 274.15),
        ("T [°F]", "K", 255.927778),
        ("p, bar", "Pa", 1e5),
        ("m_dot_g_s", "kg/s", 1e-3),
        ("G (kg/(m2 s))", "kg/m^2/s", 1),
        ("v (cm/s)", "m/s", 0.01),
    ],
)
def test_load_units(read, heading, unit, value):
    history = read(f"t;{heading}\n0;1\n1;1\n")
    assert (history.unit, history.values[0]) == (unit, pytest.approx(value))


@pytest.mark.parametrize(
    "heading",
    [
        "q (blorp)",
        "q_blorp",
        "q/blorp",
        "q (mw)",
        "p (barg)",
        "q (10^3 W)",
        "q x1000 (W)",
        "q (10³ W)",
        "h mW/K",
        "q (%)",
        "q (m)",
        "T (c)",
        "heater_PV",
        "q (9**9**9**9)",
        "q (W",
        "kW_total",
        "W/cm7",
        "powerkW",
    ],
)
def test_an_unknown_unit_is_never_ignored(read, heading):
    text = f"t;{heading}\n0;1\n1;1\n"
    with pytest.raises(FileError, match=r"line 1.*unit="):
        read(text)
    assert read(text, unit="kW").values.tolist() == [1000, 1000]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("t,q\n0,1\n2,1\n1,1\n", 4, "goes back from 2 to 1"),
        ("t,q\n0,1\n\n1,\n", 4, "missing"),
        ("t,q\n0,1\n1,nan\n", 3, "'nan' is not a number"),
        ("t,q\n0,1\n#N/A,1\n2,1\n", 3, "not a number"),
        ("t,q\n0,1\n1,1e999\n", 3, "too large"),
        ("t,q\n0,1\n1", 3, "expected 2 columns"),
        ("t,q\n0,oops\n1,1\n2,1\n", 2, "neither"),
        ("0,oops\n1,1\n2,1\n", 1, "neither"),
        ("t (ms),q\noops\n1,1\n2,1\n", 2, "neither"),
        ("t,q\n0,5,1,2\n1,5,1,2\n", 2, "Decimal commas"),
        ("t,q\n0,1\n1,1\nt,q\n2,1\n", 4, "not a number"),
        ("t;q\n0;1.234\n1;2.345\n", 2, "decimal="),
        ("t;q\n0;1,5\n1;2.5\n", 3, "decimal mark"),
        ("t,a,b\n0,1,2\n1,1,2\n", 1, "value="),
        ("t (ticks),q\n0,1\n1,1\n", 1, "time_unit="),
        ("time_ticks,q\n0,1\n1,1\n", 1, "time_unit="),
        ("t,q\nticks,W\n0,1\n1,1\n", 2, "time_unit="),
        ("t (s),q\nms,W\n0,1\n1,1\n", 2, "contradicts"),
        ("# all times in ms\n0,1\n1,1\n", 1, "mentions 'ms'"),
        ("TIME (S),P (MW)\n0,1\n1,1\n", 1, "milli or mega"),
        ("t (µs),q\n0,1\n".encode() + b"\xe9", 3, "not valid utf-8"),
        (("a_b," * 2000 + "\n") * 7 + PLAIN, 1, "near the top"),
        ("t,q\n0,1\n", 2, "at least two"),
        ("t,q\n0,1\n1,\0\n", 3, "zero byte"),
        ("t,q\n" + "1," * 6000, 2, "longer"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_give_the_line_and_the_cause(read, text, line, words):
    with pytest.raises(FileError, match=rf"load.csv, line {line}: .*{re.escape(words)}"):
        read(text)


def test_options_settle_what_the_file_leaves_open(read):
    text = "0;1.234;7\n1;2.345;8\n1;0;9\n"
    assert read(text, value=1, decimal=",").values.tolist() == [1234, 2345, 0]
    assert read(text, value=1, decimal=".", time_unit="min").times.tolist() == [0, 60, 60]
    assert read(text, value=-1).unit is None
    assert read("TIME (S),P (MW)\n0,1\n1,1\n", unit="mW").values[0] == pytest.approx(1e-3)
    text = "n:t (s):T (K):I (kA)\n1:0:4:5\n2:1:4:6\n"
    assert read(text, delimiter=":", time="t", value="I").values.tolist() == [5000, 6000]
    assert read(text, delimiter=":", value="T").unit == "K"
    with pytest.raises(FileError, match=r"Did you mean 'I \(kA\)'"):
        read(text, delimiter=":", value="I (A)")
    with pytest.raises(FileError, match="contradicts"):
        read(PLAIN, time_unit="s")


@pytest.mark.parametrize(
    "options",
    [
        {"time": 1.5},
        {"unit": "blorp"},
        {"time_unit": "W"},
        {"decimal": ";"},
        {"delimiter": "ab"},
        {"encoding": "hex"},
    ],
)
def test_bad_options_are_named(read, options):
    with pytest.raises(ParameterError, match=next(iter(options))):
        read(PLAIN, **options)


def test_files_that_cannot_be_read(read, tmp_path):
    for content, words in [
        (b"", "empty"),
        (b"PK\x03\x04", "workbook"),
        (b"0,1\n" * 500_001, "500,000 lines"),
    ]:
        with pytest.raises(FileError, match=words):
            read(content)
    with open(tmp_path / "large.csv", "wb") as file:
        file.truncate(MAX_BYTES + 1)
    for name, words in [("large.csv", "20,000,000 bytes"), ("missing.csv", "cannot be read"), ("", "folder")]:
        with pytest.raises(FileError, match=words):
            read_load_history(tmp_path / name)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(FileError, match="pipe"):
        read_load_history(tmp_path / "pipe")


def test_si_units_need_no_pint(tmp_path):
    (tmp_path / "si.csv").write_text("t (ms),q (W/m2)\n0,1\n1,1\n")
    code = "import sys, cryonet.files.load_history as h; h.read_load_history('si.csv'); print(*sys.modules)"
    assert (
        "pint" not in subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split()
    )


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.lists(st.tuples(st.floats(-1e9, 1e9), st.floats(-1e30, 1e30)), min_size=2, max_size=8),
    st.sampled_from([",.", ";,", ";.", "\t,", "\t.", " .", " ,"]),
    st.booleans(),
)
def test_written_numbers_come_back_exactly(read, rows, marks, header):
    rows = [*sorted(rows), (2e9, 0.5)]
    lines = [marks[0].join(repr(number).replace(".", marks[1]) for number in row) for row in rows]
    history = read("\n".join([f"t{marks[0]}q"] * header + lines))
    assert list(zip(history.times, history.values, strict=True)) == rows


def test_damaged_files_give_a_history_or_a_file_error(read):
    generator = random.Random(1)
    pieces = [bytes([byte]) for byte in b"\0\xff\xb5\n\r\t ,;.\"'#()[]/^*-_e019Wm"] + [
        "²".encode(),
        b"nan",
        b"",
    ]
    accepted = 0
    for _ in range(2000):
        content = bytearray(generator.choice(FORMS).encode(generator.choice(["utf-8"] * 5 + ["utf-16"])))
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(len(content))
            content[at : at + generator.randint(0, 3)] = generator.choice(pieces)
        try:
            history = read(bytes(content))
        except FileError:
            continue
        accepted += 1
        assert np.isfinite(history.values).all() and (np.diff(history.times) >= 0).all()
    assert 100 < accepted < 1900
