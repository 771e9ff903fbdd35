"""Files whose headers or cell formats say what their numbers mean, and files that are too large to read."""

import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import cryonet as cn
from cryonet.files import read_load_history


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "load.txt").write_text(text)
        history = read_load_history(tmp_path / "load.txt", **options)
        return approx(history.times.tolist(), rel=1e-12, abs=0), approx(history.values.tolist()), history.unit

    return read


def lvm(*segments):
    head = "LabVIEW Measurement|\nSeparator|Tab\nDecimal_Separator|.\n***End_of_Header***\n"
    return (head + "".join(segments)).replace("|", "\t")


def segment(names, rows, unit="W", clock="12:00:00", X0="0", Delta_X="1"):
    tags = f"Date|2024/05/01\nTime|{clock}\nY_Unit_Label|{unit}\nX0|{X0}\nDelta_X|{Delta_X}"
    return f"\n{tags}\n***End_of_Header***\nX_Value|{names}|Comment\n" + rows.replace(" ", "\n") + "\n"


def test_a_channels_label_wins_over_its_name(read):
    assert read(lvm(segment("Sensor C", "0|4 1|5", "Kelvin"))) == ([0, 1], [4, 5], "K")
    assert read(lvm(segment("Heater_W", "0|1 1|2", "mW"))) == ([0, 1], [1e-3, 2e-3], "W")
    assert read(lvm(segment("Heater (W)", "0|1 1|2", "Volts")), unit="W") == ([0, 1], [1, 2], "W")


@pytest.mark.parametrize(
    ("later", "times"),
    [
        (segment("P", "2|3000 3|4000", "mW", X0="2"), [2, 3]),
        (segment("P", "0|3 1|4", clock="12:00:10.5"), [10.5, 11.5]),
        (segment("P", "|3 |4", clock="12:00:10", Delta_X="0.5"), [10, 10.5]),
        (segment("P", "2|3 3|4", clock="12:00:02", X0="2"), [2, 3]),
        (
            segment("T|P", "2|9|3 3|9|4", "K|W", "12:00:00|12:00:00", "2|2", "1|1").replace(
                "/01", "/01|2024/05/01"
            ),
            [2, 3],
        ),
        (segment("T", "2|9 3|9", "K") + segment("P", "4|3 5|4"), [4, 5]),
    ],
)
def test_each_segment_has_its_own_header(read, later, times):
    assert read(lvm(segment("P", "0|1 1|2"), later), value="P") == ([0, 1, *times], [1, 2, 3, 4], "W")


@pytest.mark.parametrize(
    ("later", "words"),
    [(segment("P", "2|3 3|4", "K"), "changes from 'W' to 'K'"), (segment("T", "2|3 3|4"), "value=")],
)
def test_segments_that_do_not_continue_each_other_are_refused(read, later, words):
    with pytest.raises(cn.FileError, match=words):
        read(lvm(segment("P", "0|1 1|2"), later))


def test_each_channel_has_its_own_times(read):
    multi = lvm(segment("A|X_Value|B", "0|1|0|5 1|2|0.1|6 2|3||", "W||mW", X0="0||0", Delta_X="1||0.1"))
    assert read(multi, value="A") == ([0, 1, 2], [1, 2, 3], "W")
    assert read(multi, value=3) == ([0, 0.1], [5e-3, 6e-3], "W")
    assert read(lvm(segment("A|B", "0|1| 1|2|", "W|V", X0="0|0", Delta_X="1|7"))) == ([0, 1], [1, 2], "W")
    assert read(lvm(segment("A|B", "||1 ||2", "W|V", X0="0|0", Delta_X="1|7"))) == ([0, 7], [1, 2], "V")


def test_an_oscilloscope_numbers_its_samples(read):
    text = "X,CH1,Start,Increment,\nSequence,Volt,0.0,2e-09\n0,1.0,\n1,2.0,\n2,0.5,\n"
    assert read(text) == ([0, 2e-9, 4e-9], [1, 2, 0.5], "V")
    assert read(text, sample_interval=2e-9) == ([0, 2e-9, 4e-9], [1, 2, 0.5], "V")
    two = "X,CH1,CH2,Start,Increment,\nSequence,Volt,mV,-1e-3,1e-3\n0,1,3,\n1,2,4,\n"
    assert read(two, value="CH2") == ([-1e-3, 0], [3e-3, 4e-3], "V")


def test_a_cryostats_log_has_rows_that_hold_only_a_comment(read):
    text = (
        "[Header]\nINFO,12.5,3,mass in mg\n[Data]\nComment,Time Stamp (sec),Temperature (K),Field (Oe)\n"
        '"Start, run #2",100.0,,\nCooling,100.5\n,101,300,0\nHalf way,101.5,,\nStable,102,299,0\n'
    )
    assert read(text, value="Temperature") == ([101, 102], [300, 299], "K")


def workbook(path, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path / "load.xlsx")
    return path / "load.xlsx"


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(
                name, content.replace(b"<v/>", b"<v></v>").replace(b"<v />", b"<v></v>").replace(old, new, 1)
            )
    return path


def test_a_formula_needs_its_cached_value(tmp_path):
    path = workbook(tmp_path, ("t (s)", "P (W)", "Q (W)"), (0, "=1+1", 4), (1, 3, 5), (2, 3, 6))
    assert read_load_history(path, value="Q").values.tolist() == [4, 5, 6]
    for cached in (b"<v></v>", b"<v>0</v>"):
        with pytest.raises(cn.FileError, match=r"line 2: a formula has no cached value"):
            read_load_history(rewritten(path, b"</f><v></v>", b"</f>" + cached), value="P")
    path = rewritten(path, b"</f><v>0</v>", b"</f><v>2</v>")
    assert read_load_history(path, value="P").values.tolist() == [2, 3, 3]


@pytest.mark.parametrize("zero", [datetime(2024, 5, 1, 12), time(12), timedelta(0)])
def test_time_cells_keep_what_is_finer_than_a_millisecond(tmp_path, zero):
    steps = [0, 250, 700, 999_800]
    cells = [zero + timedelta(microseconds=us) if zero != time(12) else time(12, 0, 0, us) for us in steps]
    history = read_load_history(workbook(tmp_path, ("Time", "P (W)"), *((cell, 1) for cell in cells)))
    assert history.times * 1e6 == approx(steps, abs=1.01 if isinstance(zero, datetime) else 1e-3)


def test_time_differences_from_pandas_are_not_taken_for_seconds(tmp_path):
    path, table = (
        tmp_path / "load.xlsx",
        pd.DataFrame({"t": pd.to_timedelta([0, 1, 3], unit="s"), "P (W)": 1}),
    )
    for heading in ("t (s)", "t"):
        table.rename(columns={"t": heading}).to_excel(path, index=False)
        with pytest.raises(cn.FileError, match=r"may be days.*time_unit='d'"):
            read_load_history(path)
    assert read_load_history(path, time_unit="d").times == approx([0, 1, 3])


def test_a_workbook_of_empty_cells_is_refused_before_it_is_parsed(tmp_path):
    path = rewritten(workbook(tmp_path, (0, 1), (1, 2)), b"</row>", b"<c/>" * 2_000_000 + b"</row>")
    with pytest.raises(cn.FileError, match="too many cells"):
        read_load_history(path)


@pytest.mark.parametrize(("item", "count"), [("[],", 3_100_000), ("0,", 10_100_000)])
def test_a_network_file_of_countless_items_is_refused_before_it_is_parsed(tmp_path, item, count):
    (tmp_path / "net.json").write_text("[" + item * count)
    with pytest.raises(cn.FileError, match="exceeds the limit"):
        cn.load(tmp_path / "net.json")
