"""Load histories as loggers, oscilloscopes, LabVIEW and Excel write them."""

from datetime import datetime, time, timedelta

import openpyxl
import pytest

from cryonet.errors import FileError, ValidityWarning
from cryonet.files.load_history import read_load_history

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "load.csv").write_text(text)
        return read_load_history(tmp_path / "load.csv", **{"time_origin": "auto"} | options)

    return read


def rows(heading, times, delimiter=","):
    lines = [f"{t}{delimiter}{q}" for t, q in zip(times.split("|"), (0, 5, 2), strict=True)]
    return "\n".join([heading, *lines])


def assert_is_the_pulse(history, times=(0, 0.5, 2), unit="W"):
    assert history.times == pytest.approx(times, rel=1e-12, abs=0)
    assert (history.values.tolist(), history.unit) == ([0, 5, 2], unit)


@pytest.mark.parametrize("heading", ["Time", "Timestamp (UTC)", "Date/Time", "when"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize(
    "times",
    [
        "2024-05-01T12:00:00|2024-05-01T12:00:00.5|2024-05-01T12:00:02",
        "2024-05-31 23:59:59Z|2024-05-31 23:59:59.500000000Z|2024-06-01 00:00:01Z",
        "2024-10-27T02:59:59+02:00|2024-10-27T02:59:59.5+02:00|2024-10-27T02:00:01+01:00",
        "01.05.2024 23:59:59|01.05.2024 23:59:59.5|02.05.2024 00:00:01",
        "5/1/2024 11:59:59 AM|5/1/2024 11:59:59.5 AM|5/1/2024 12:00:01 PM",
        "5/12/24 23:59:59|5/12/24 23:59:59.5|5/13/24 0:00:01",
        "01-May-2024 08:00:00|01-May-2024 08:00:00.5|01-May-2024 08:00:02",
        "23:59:59|23:59:59.5|00:00:01",
        "10:59.0|10:59.5|11:01.0",
        "0 days 00:00:00|0 days 00:00:00.500000|0 days 00:00:02",
    ],
)
def test_dates_and_clock_times_count_from_the_first_row(read, heading, delimiter, times):
    assert_is_the_pulse(read(rows(f"{heading}{delimiter}P (W)", times, delimiter)))


@pytest.mark.parametrize(
    "text",
    [
        rows("Date,Time,P (W)", "2024-05-01,23:59:59|2024-05-01,23:59:59.5|2024-05-02,00:00:01"),
        rows("Date Time P/W", "2024-05-01 23:59:59|2024-05-01 23:59:59.5|2024-05-02 00:00:01", " "),
        rows("Zeit;P (W)", "12:00:00,0|12:00:00,5|12:00:02,0", ";"),
        rows("unix_time,P (W)", "1714564800.1|1714564800.6|1714564802.1"),
        rows("timestamp,P (W)", "1714564800000|1714564800500|1714564802000"),
        rows("time_ns,P (W)", "1714564800000000001|1714564800500000001|1714564802000000001"),
        rows("Sample,t (s),P (W)", "1,0|2,0.5|3,2"),
        rows("2024-05-01 12:00:00\nDate,2024-05-01\nTime,12:00:00\nt (s),P (W)", "0|0.5|2"),
        rows("x-axis,1\nsecond,Watt", "0|0.5|2"),
        rows("Time (Seconds),Heater #1 (WATTS),Comment", "0|0.5|2"),
        "t (s),P (W) # from the logbook\n0,0 # off, still\n0.5,5,# on\n2,2 // last, 1, 2\n",
        "t(s) P(W)\n0 0#off\n0.5 5 % on\n2 2\t! last\n",
    ],
)
def test_forms_of_one_history(read, text):
    assert_is_the_pulse(read(text))


@pytest.mark.parametrize(
    ("words", "unit", "scale"),
    [
        ("Volt", "V", 1),
        ("millivolts", "V", 1e-3),
        ("Ampere", "A", 1),
        ("Kelvin", "K", 1),
        ("Watts per square centimetre", "W/m^2", 1e4),
        ("kilowatt per meter squared", "W/m^2", 1e3),
        ("grams per second", "kg/s", 1e-3),
    ],
)
def test_units_in_words(read, words, unit, scale):
    history = read(f"Time (second),load ({words})\n0,1\n1,1\n")
    assert (history.unit, history.values[0]) == (unit, pytest.approx(scale))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (rows("Sample,P (W)", "0|1|4"), "line 1: .*counts samples.*sample_interval="),
        (rows("Messpunkt,P (W)", "1|2|3"), "counts samples"),
        (rows(",P (W)", "0|1|2"), "counts samples"),
        (rows("t,P", "12:00|12:30|14:00"), "hours and minutes, or minutes and seconds"),
        (
            rows("t,P", "01/02/2024 10:00|01/03/2024 10:00|01/04/2024 10:00"),
            "line 3: .*day or with the month",
        ),
        (rows("t,P", "12:00:02|12:00:01|12:00:03"), "line 3: the time goes back"),
        (rows("t,P", "2024-02-28|2024-02-30|2024-03-01"), "line 3: .*not a date"),
        ("t,P\n12:00:00,oops\n12:00:01,1\n12:00:02,1\n", "line 2: .*neither"),
        ("t,P\n0,1\n1,+9.9E+37\n2,1\n", "line 3: .*overload.*skip_invalid"),
        ("t,P\n0,1\n1,-3.4028235e38\n2,1\n", "overload"),
        ("t,P\n0,1\n1,#DIV/0!\n2,1\n", "not a number"),
        ("t,P\n0,1\n1,50 %\n2,1\n", "not a number"),
    ],
)
def test_refusals_name_the_cause(read, text, words):
    with pytest.raises(FileError, match=words):
        read(text)


def test_options_settle_them(read):
    assert_is_the_pulse(read(rows("Sample,P (W)", "0|1|4"), sample_interval=0.5))
    assert_is_the_pulse(read(rows("t,P (W)", "12:00|12:30|14:00"), time_unit="h"), (0, 1800, 7200))
    gaps = "t,P (W)\n0,0\n0.1,9.9E+37\n0.2,\n0.3,NaN\n0.4,-9999\n0.5,5\n2,2\n"
    assert_is_the_pulse(read(gaps, skip_invalid=True))


def test_a_load_before_the_trigger_is_kept_whole(read):
    text = rows("t,P (W)", "-1|-0.5|1")
    with pytest.warns(ValidityWarning, match="before the trigger.*time_origin"):
        assert_is_the_pulse(read(text))
    assert_is_the_pulse(read(text, time_origin="first"))
    assert_is_the_pulse(read(text, time_origin=0), (-1, -0.5, 1))
    assert_is_the_pulse(read(rows("t,P (W)", "-1|0.5|2")), (-1, 0.5, 2))  # Only a baseline comes before.
    assert read("t,I (A)\n-2,500\n-1,500\n0,500\n1,0\n").times[0] == -2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (rows("t,P", "43200|43201|43202"), "start at 43200 s"),
        (rows("t,P", "12:00:00|12:00:00|12:00:00"), "too few digits"),
        ("t,P\n0,1\n1,-9999\n2,1\n", "line 3: .*missing reading"),
    ],
)
def test_doubtful_numbers_give_a_warning(read, text, words):
    with pytest.warns(ValidityWarning, match=words):
        read(text)


def segment(start, data):
    return (
        "\nChannels\t1\t\nSamples\t3\t\nDate\t2024/05/01\t\nTime\t12:00:00.5\t\nY_Unit_Label\tVolts\t\n"
        f"X_Dimension\tTime\t\nX0\t{start}\t\nDelta_X\t0.500000\t\n***End_of_Header***\t\t\n"
        f"X_Value\tUntitled\tComment\n{data}"
    )


LABVIEW = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t.\n***End_of_Header***\t\n"
)


@pytest.mark.parametrize(
    "text",
    [
        LABVIEW + segment(0, "0.000\t0.000\tfirst run\n0.500\t5.000\n2.000\t2.000\n"),
        (LABVIEW + segment(0, "0.000\t0.000\n0.500\t5.000\n2.000\t2.000\n")).replace(".", ","),
        (LABVIEW + segment(0, "0\t0\n0.5\t5\n2\t2\n")).replace("\t", ",").replace("Tab", "Comma"),
        LABVIEW + segment(0, "\t0.000\n\t5.000\n") + segment(2, "\t2.000\n"),
    ],
)
def test_labview(read, text):
    assert_is_the_pulse(read(text), unit="V")


@pytest.mark.parametrize(
    "times",
    [
        [0, 0.5, 2],
        [datetime(2024, 5, 1, 12) + timedelta(seconds=s) for s in (0, 0.5, 2)],
        [time(12), time(12, 0, 0, 500_000), time(12, 0, 2)],
        [timedelta(seconds=s) for s in (0, 0.5, 2)],
    ],
)
def test_workbooks(tmp_path, times):
    book, path = openpyxl.Workbook(), tmp_path / "load.xlsx"
    book.active.append(["Notes on the test"])
    data = [["Heater test"], [], [None, "Time", "P\n(W)"], *zip([None] * 3, times, (0, 5, 2), strict=True)]
    page = book.create_sheet("run 1")
    for row in data:
        page.append(row)
    book.save(path)
    assert_is_the_pulse(read_load_history(path))
    book.copy_worksheet(page)
    book.save(path)
    with pytest.raises(FileError, match=r"Pass sheet=.*'run 1'"):
        read_load_history(path)
    assert_is_the_pulse(read_load_history(path, sheet="run 1"))
