"""Station feeds, trips and packet traces."""

import gzip
import io
import json
import struct

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from queuebook.logs import read_packets, read_status, read_trips

NOW, EPOCH, LONG = "2021-03-25 13:05:00", 1616677500, "1234567890123456789"


def status(text, **arguments):
    return read_status(io.StringIO(text), **arguments)


def trips(text, **arguments):
    return read_trips(io.StringIO(text), **arguments)


def packets(text, **arguments):
    return read_packets(io.StringIO(text), **arguments).to_numpy().tolist()


def gbfs(version, minute):
    epoch = EPOCH + 60 * minute
    time = pd.Timestamp(epoch, unit="s", tz="Europe/Oslo").isoformat() if version == 3 else epoch
    flag = int if version == 1 else bool
    stations = [
        {
            "station_id": name,
            "num_vehicles_available" if version == 3 else "num_bikes_available": minute,
            "num_docks_available": 9,
            "is_installed": flag(name != "7"),
            "is_renting": flag(1),
            "is_returning": flag(name != LONG),
            "last_reported": time,
            "vehicle_types_available": [{"vehicle_type_id": "bike", "count": minute}],
        }
        for name in ("007", LONG, "7")
    ]
    return {"last_updated": time, "ttl": 0, "data": {"stations": stations}}


@pytest.mark.parametrize("versions", [(1, 1), (2, 2), (3, 3), (1, 3)])
def test_gbfs(tmp_path, versions):
    snapshots = [gbfs(version, minute) for minute, version in enumerate(versions)]
    for i, snapshot in enumerate(snapshots):
        (tmp_path / f"{i}.json.gz").write_bytes(gzip.compress(json.dumps(snapshot).encode()))
    feed = read_status(tmp_path, tz="UTC")
    assert feed.to_dict("list") == {
        "time": [pd.Timestamp(EPOCH + s, unit="s", tz="UTC") for s in (0, 0, 0, 60, 60, 60)],
        "station": ["007", LONG, "7"] * 2,
        "bikes": [0, 0, 0, 1, 1, 1],
        "docks": [9] * 6,
        "renting": [True, True, False] * 2,
        "returning": [True, False, False] * 2,
    }
    assert_frame_equal(read_status(snapshots, tz="UTC"), feed)
    assert (read_status(snapshots).time == feed.time).all()
    if versions[0] == versions[1]:
        assert_frame_equal(status("\n".join(map(json.dumps, snapshots)), tz="UTC"), feed)
        assert_frame_equal(status(json.dumps(snapshots), tz="UTC"), feed)


def test_gbfs_with_a_virtual_station_an_empty_snapshot_and_other_feeds(tmp_path):
    snapshot = gbfs(2, 4)
    del snapshot["data"]["stations"][2]["num_docks_available"]
    (tmp_path / "1.json").write_text(json.dumps(snapshot))
    (tmp_path / "2.json").write_text(json.dumps(snapshot | {"data": {"stations": []}}))
    (tmp_path / "station_information.json").write_text("{}")
    with pytest.warns(UserWarning) as caught:
        assert read_status(tmp_path).station.tolist() == ["007", LONG]
    said = " ".join(str(warning.message) for warning in caught)
    assert all(part in said for part in ("station_information", "2.json", "record 3"))
    assert read_status(snapshot, capacity={7: 10}).docks.tolist() == [9, 9, 6]


def test_ids_stay_text_in_every_format():
    text = status(f"time,station,bikes,docks\n{NOW},007,1,2\n{NOW},{LONG},1,2\n{NOW},NA,1,2")
    assert text.station.tolist() == ["007", LONG, "NA"]
    assert list(text) == ["time", "station", "bikes", "docks"]
    ids = pd.array([int(LONG), None], dtype="Int64")
    frame = pd.DataFrame({"start": NOW, "end": NOW, "origin": ids, "destination": [7.0, np.nan]})
    for source in (frame, io.BytesIO(frame.to_parquet()), io.StringIO(frame.to_csv(index=False))):
        found = read_trips(source)
        assert found.iloc[0, 2:].tolist() == [LONG, "7"]
        assert found.iloc[1, 2:].isna().all()
    row = {"time": NOW, "station": int(LONG), "bikes": 1, "docks": 2}
    assert status(json.dumps([row])).station[0] == LONG
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(list(row))
    book.active.append([NOW, 7, 1, 2])
    book.active["B2"].number_format = "000"
    book.save(file)
    assert read_status(io.BytesIO(file.getvalue())).station[0] == "007"


def test_an_id_that_lost_its_digits_is_refused():
    with pytest.raises(ValueError, match=r"line 2.*lost its digits"):
        status(f"time,station,bikes,docks\n{NOW},1.23457E+18,1,2")
    with pytest.raises(ValueError, match=r"row 0.*lost its digits"):
        read_status(pd.DataFrame({"time": [NOW], "station": 1.2e18, "bikes": 1, "docks": 2}))


@pytest.mark.parametrize("corner", ["time", ""])
def test_one_column_per_station(corner):
    text = f"{corner},007,8\n{NOW},3,\n2021-03-25 13:10:00,4,9"
    with pytest.raises(ValueError, match="if each column is a station, pass capacity="):
        status(text)
    rows = status(text, capacity={"007": 10, 8: 20}).iloc[:, 1:].to_numpy().tolist()
    assert rows == [["007", 3, 7], ["007", 4, 6], ["8", 9, 11]]
    with pytest.raises(ValueError, match="line 3, column '8': '9' is more than"):
        status(text, capacity=5)
    with pytest.raises(ValueError, match=r"no entry for the stations \['8'\]"):
        status(text, capacity={"007": 10})


def test_no_docks_column():
    text = f"time,station,bikes,room\n{NOW},a,3,12"
    with pytest.raises(ValueError, match=r"no column for docks.*capacity="):
        status(text)
    for capacity in (12, {"a": 12}, pd.Series({"a": 12}), "room"):
        assert status(text, capacity=capacity).docks[0] == 9
    assert status(text.replace("room", "Total Docks")).docks[0] == 9
    for capacity in (0, 2.5, float("nan"), {"a": -1}):
        with pytest.raises(ValueError, match="capacity"):
            status(text, capacity=capacity)


def test_docks_that_are_really_the_capacity():
    text = "time,station,bikes,docks\n" + "".join(f"{EPOCH + i},a,{i},12\n" for i in range(6))
    with pytest.warns(UserWarning, match="'docks' never moves.*capacity='docks'"):
        status(text)
    assert status(text, capacity="docks").docks.tolist() == [12, 11, 10, 9, 8, 7]
    assert status(text, docks="docks").docks.tolist() == [12] * 6


def test_no_station_column(tmp_path):
    (tmp_path / "harbour.csv").write_text(f"time,bikes,docks\n{NOW},3,4")
    with pytest.warns(UserWarning, match="we call it 'harbour'"):
        assert read_status(tmp_path).station[0] == "harbour"
    assert read_status(tmp_path, name="007").station[0] == "007"
    with pytest.raises(ValueError, match="no column for station"):
        status(f"time,Ort,bikes,docks\n{NOW},a,3,4\n{NOW},b,3,4")


def test_open_and_closed():
    rows = "".join(f"{NOW},{word},1,1,{word}\n" for word in ("CLOSED", "OPEN", "odd"))
    with pytest.warns(UserWarning, match="line 4.*'odd' is neither yes nor no"):
        feed = status(f"time,station,bikes,docks,status\n{rows}")
    assert feed.renting.tolist() == feed.returning.tolist() == [False, True, True]
    assert feed.renting.dtype == bool


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("starttime,stoptime", "3/25/2021 23:55,3/26/2021 0:05"),
        ("started_at,ended_at,duration", "2021-03-25 23:55,2021-03-26 00:05,599"),
        ("Start Date,Start Time,End Date,End Time", "25.03.2021,23:55,26.03.2021,00:05"),
        ("date,start_time,end_time", "2021-03-25,23:55,00:05"),
        ("start,Duration (min)", "2021-03-25 23:55,10"),
    ],
)
@pytest.mark.parametrize("tz", [None, "Europe/Oslo"])
def test_trips(header, cells, tz):
    stations = "start_station_name,start_station_id,end_station_id"
    found = trips(f"{header},{stations}\n{cells},Harbour,007,12", tz=tz)
    times = [pd.Timestamp(time, tz=tz) for time in ("2021-03-25 23:55", "2021-03-26 00:05")]
    assert found.iloc[0].tolist() == [*times, "007", "12"]


def test_a_trip_through_the_repeated_hour():
    text = "start,end,from,to\n2021-10-31 02:55,2021-10-31 02:05,a,b"
    with pytest.warns(UserWarning, match="end before they start.*line 2"):
        trips(text)
    trip = trips(text, tz="Europe/Oslo", repeated_hour="earlier").iloc[0]
    assert trip.end - trip.start == pd.Timedelta("10min")


def test_names_stand_in_for_ids_that_are_all_blank():
    found = trips(f"start,end,start_station_id,start_station_name,to\n{NOW},{NOW},,Quay,8")
    assert found.origin[0] == "Quay"


def test_a_name_that_looks_like_a_comment():
    found = trips(f"from,to,start,end\n#Quay,Park,{NOW},\nPark,Quay,{NOW},{NOW}")
    assert found.origin.tolist() == ["Park", "#Quay"]


def test_a_trip_that_never_ended():
    found = trips(f"start,end,from,to\n{NOW},,7,NA\n{NOW},{NOW},7,8")
    assert found.end.isna().tolist() == found.destination.isna().tolist() == [False, True]


@pytest.mark.parametrize(
    "text",
    [
        "0 1500\n0.25 64\n",
        "  0.25\t 64\n\n0E-9    1500",
        "0,0 1500\n0,25 64\n",
        "0;1.500\n0,25;64\n",
        "# Lab trace\n# taken 2021\n0 1500\n# the link's \"second half, after a gap\n0.25 64\n",
        "# time size\n0 1500\n0.25 64\n",
        "time (ms) size (bytes)\n0 1500\n250 64\n",
        "size,time_us\n1500,0\n64,250000\n",
        '"No.","Time","Source","Length"\n"1","0.000000","10.0.0.1","1500"\n"2","0.25","::1","64"',
        "gap,bytes\n0,1500\n0.25,64\n",
        f"frame.time_epoch\tframe.len\n{EPOCH}.1\t1500\n{EPOCH}.35\t64\n",
        f"{NOW}.000 1500\n{NOW}.250 64\n",
        "time,size\n23:59:59.9,1500\n00:00:00.15,64\n",
        "[[0, 1500], [0.25, 64]]",
    ],
)
def test_packets(text):
    assert packets(text) == [[0, 1500], [0.25, 64]]


def pcap(order, magic, ticks):
    head = struct.pack(order + "IHH4I", magic, 2, 4, 0, 0, 3, 1)
    rows = [(EPOCH, ticks * 7 // 8, 3, 1500), (EPOCH + 1, ticks // 8, 3, 64)]
    return head + b"".join(struct.pack(order + "4I", *row) + b"abc" for row in rows)


def pcapng(order, resolution, ticks):
    def block(kind, form, *values):
        body = struct.pack(order + form, *values)
        length = struct.pack(order + "I", len(body) + 12)
        return struct.pack(order + "I", kind) + length + body + length

    def packet(interface, time, size):
        return block(6, "5I4s", interface, *divmod(time, 2**32), 3, size, b"abc")

    return b"".join(
        [
            block(0x0A0D0D0A, "IHHq", 0x1A2B3C4D, 1, 0, -1),
            block(1, "HHI", 1, 0, 3),
            block(1, "HHIHH8sHHB3xHHq4x", 1, 0, 3, 2, 5, b"wlan0", 9, 1, resolution, 14, 8, EPOCH),
            packet(0, EPOCH * 10**6, 1500),
            block(5, "3I", 0, 0, 0),
            packet(1, ticks // 4, 64),
        ]
    )


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("write", "mark", "ticks"),
    [(pcap, 0xA1B2C3D4, 10**6), (pcap, 0xA1B23C4D, 10**9), (pcapng, 9, 10**9), (pcapng, 138, 1024)],
)
def test_captures(order, write, mark, ticks):
    data = write(order, mark, ticks)
    assert read_packets(io.BytesIO(data)).to_numpy().tolist() == [[0, 1500], [0.25, 64]]
    with pytest.warns(UserWarning, match="cut short.*first 1 packets"):
        assert len(read_packets(io.BytesIO(data[:-10]))) == 1


def test_epoch_packets_keep_their_nanoseconds():
    for first, second in ((f"{EPOCH}.000000001", f"{EPOCH}.000000008"), (LONG, int(LONG) + 7)):
        assert packets(f"{first} 1\n{second} 2") == [[0, 1], [7e-9, 2]]


def test_simultaneous_packets_keep_the_order_of_the_file():
    assert packets("1 9\n1 3\n0 5\n1 7") == [[0, 5], [1, 9], [1, 3], [1, 7]]


def test_nameless_columns():
    with pytest.raises(ValueError, match="pass time=1, size=0"):
        packets("1500 0.5\n64 0.75")
    assert packets("1500 0.5\n64 0.75", time=1) == [[0.5, 1500], [0.75, 64]]
    with pytest.raises(ValueError, match=r"no header.*time=, by name or by position"):
        packets("0.5 1 1500")
    assert packets("0.5 1 1500", time=0, size=2, flow=1) == [[0.5, 1500, 1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 5\n1 -5\n", "line 2, column 'column_1': '-5' is negative"),
        ("0 5\n\n1\n2 5\n", "line 3.*needs a size"),
        ("0\n1 5\n2 5\n", "line 1.*needs a size"),
        ("0 5 5\n1 5\n2 5\n", "line 1: more cells"),
        ('time,ip.len\n0,"1500,1460"\n', "line 2.*not a whole number"),
        ("O.5 5\n1 5\n2 5\n", "line 1.*'O.5' is not a number"),
    ],
)
def test_bad_packets(text, message):
    with pytest.raises(ValueError, match=message):
        packets(text)
