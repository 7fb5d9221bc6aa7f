import pytest
from obspy import UTCDateTime

import obspy_waveloc as wl
from obspy_waveloc.io.events import read_rough_times

TIMES = [UTCDateTime(2024, 3, 13, 14, 30, 5.2), UTCDateTime(2024, 4, 2, 1, 2, 3)]


def read(tmp_path, content, name="times.csv"):
    (tmp_path / name).write_text(content, encoding="utf-8")
    return list(read_rough_times(tmp_path / name))


@pytest.mark.parametrize(
    "content",
    [
        "time\n2024-03-13T14:30:05.2Z\n20240402T010203",
        "time;size\n13.03.2024 14:30:05,2;1\n02.04.2024 01:02:03;2",
        "time,size\n3/13/2024 2:30:05.2 PM,1\n4/2/2024 1:02:03 AM,2",
        'time,size\n13 Mar 2024 14:30:05.2,1\n"April 2, 2024 01:02:03 UTC",2',
        "time,size\n2024-03-13 16:30:05.2+02:00,1\n02-Apr-2024 01:02:03,2",
        "Date,Time (UTC)\n13/03/2024,14:30:05.2\n02/04/2024,01:02:03",
        'time,remark\nUTC,\n2024/03/13 14:30:05.2,"felt,\nwidely"\n2024/04/02 01:02:03,',
    ],
)
@pytest.mark.parametrize("name", ["times.csv", "times"])
def test_times_as_people_write_them(tmp_path, content, name):
    assert [time for _, time in read(tmp_path, content, name)] == TIMES


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "01.03.2024 12:00:00\n02.04.2024 12:00:00",
            "line 2.*before the month or after.*do not say",
        ),
        ("13/03/2024 12:00:00\n03/14/2024 12:00:00", "other rows disagree"),
        ("13.03.2024 12:30", "to the second"),
        ("13/03/24 12:30:05", "not a date"),
        ("2024-03-13 12:30:05 CEST", "not a date"),
        ("45364.5209", "not a date"),
    ],
)
def test_a_time_that_is_open_or_partial_is_refused(tmp_path, rows, message):
    with pytest.raises(wl.InputError, match=message):
        read(tmp_path, "time,size\n" + rows)
