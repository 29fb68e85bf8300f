"""Invented rows, laid out as telephone systems, bike schemes and packet tools export them."""

import io
import json

import pandas as pd
import pytest

from queuebook.logs import read_calls, read_packets, read_status, read_trips

NOW, END, EPOCH = "2021-03-25 13:05:00", "2021-03-25 13:07:00", 1616677500
US, US_END = "3/25/2021 1:05:00 PM", "3/25/2021 1:07:00 PM"
ASTERISK = (
    f'"","555","100","in","""Ann"" <555>","SIP/a-1","SIP/b-2","Queue","sales,t","{NOW}",'
    f'"2021-03-25 13:05:25","{END}",120,95,"ANSWERED","DOCUMENTATION","{EPOCH}.1",""'
)

# Each file holds one call that came at NOW and was served for 95 seconds.
CALLS = {
    "asterisk": ASTERISK,
    "freepbx": f"calldate,clid,src,dst,duration,billsec,disposition\n{NOW},a,5,1,120,95,ANSWERED",
    "freeswitch": "caller_id_number,start_stamp,answer_stamp,end_stamp,duration,billsec\n"
    f"555,{NOW},2021-03-25 13:05:25,{END},120,95",
    "cisco": '"cdrRecordType","dateTimeOrigination","dateTimeConnect","dateTimeDisconnect",'
    f'"duration"\nINTEGER,INTEGER,INTEGER,INTEGER,INTEGER\n1,{EPOCH},{EPOCH + 25},{EPOCH + 120},95',
    "amazon connect": "Contact ID,Channel,Initiation timestamp,Disconnect timestamp,"
    f"Contact duration,Agent interaction duration\nab-1,Voice,{US},{US_END},00:02:00,00:01:35",
    "amazon connect records": json.dumps(
        {
            "Agent": {"AgentInteractionDuration": 95, "Username": "ann"},
            "Attributes": {},
            "InitiationTimestamp": "2021-03-25T13:05:00Z",
            "DisconnectTimestamp": "2021-03-25T13:07:00Z",
            "Recordings": [{"Status": "AVAILABLE"}],
        }
    ),
    "twilio": "Sid,DateCreated,StartTime,EndTime,Duration,Price\n"
    "CA1,13:04:59 UTC 2021-03-25,13:05:00 UTC 2021-03-25,13:06:35 UTC 2021-03-25,95,-0.01",
    "twilio api": '{"page": 0, "calls": [{"start_time": "Thu, 25 Mar 2021 13:05:00 +0000", '
    '"duration": "95", "subresource_uris": {"events": "/e"}}]}',
    "five9": 'TIMESTAMP,CALL TIME,TALK TIME\n"Thu, 25 Mar 2021 13:05:00",00:02:00,00:01:35',
    "genesys": 'Media Type,Users,Date,Duration\nvoice,Ann,3/25/21 01:05 PM," 00:01:35.000"',
    "ringcentral": "Type,Direction,From,Date,Time,Action,Duration\n"
    "Voice,Incoming,(555) 010-0000,Thu 03/25/2021,1:05 PM,Phone Call,0:01:35",
    "3cx": f"Call Time,Caller ID,Status,Ringing,Talking\n{US},555,Answered,00:00:25,00:01:35",
    "zendesk": f"Ticket ID,Date/Time,Wait time,Talk time,Minutes\n1,{NOW} UTC,25,95,2",
    "vicidial": f"call_date|phone_number|length_in_sec|status\n{NOW}|0123|95|SALE",
    "avaya": "Call Start,Connected Time,Ring Time,Caller\n2021/03/25 13:05:00,00:01:35,25,555",
    "fritzbox": "sep=;\nTyp;Datum;Name;Rufnummer;Dauer\n1;25.03.21 13:05;Ann;0123;0:01:35",
    "french": "Date d'appel;Heure d'appel;Durée de l'appel (s)\n25/03/2021;13h05;95",
    "spanish": "Fecha y hora;Duración (seg)\n25/03/2021 1:05:00 p. m.;95",
    "dutch": "Datum;Tijd;Gespreksduur\n25-03-2021;13:05;00:01:35",
    "finnish clock": "date;time;duration\n25.3.2021;13.05.00;95",
    "oracle": "CALL_START,TALK_SECS\n25-MAR-21 01.05.00.000000 PM,95",
    "db2": "START_TS,HANDLE_SEC\n2021-03-25-13.05.00.000000,95",
    "sql server": "ArrivalTime,TalkTime\n2021-03-25 13:05:00.0000000,95\n\n(1 row affected)\n",
    "sqlcmd": f"ArrivalTime             TalkTime\n{'-' * 23} --------\n{NOW}.000       95\n\n"
    "(1 rows affected)\n",
    "psql": f"       arrival       | service\n{'-' * 21}+---------\n {NOW} |      95\n(1 row)\n",
    "mysql": f"+-----+----+\n| arrival | service |\n+-----+----+\n| {NOW} | 95 |\n+-----+----+\n",
    "markdown": f"| arrival | service |\n|:--|--:|\n| {NOW} | 95 |\n",
    "dotnet json": f'[{{"StartTime": "/Date({EPOCH}000)/", "Duration": "00:01:35"}}]',
    "dotnet span": f"StartTime,Duration\n{NOW},0.00:01:35",
    "mongo": '{"_id": {"$oid": "6a"}, "start": {"$date": "2021-03-25T13:05:00Z"}, "duration": 95}',
    "elasticsearch": json.dumps(
        {"took": 1, "hits": {"hits": [{"_source": {"@timestamp": NOW, "duration": 95}}]}}
    ),
    "kibana": '"@timestamp",duration\n"Mar 25, 2021 @ 13:05:00.000",95',
    "javascript": "time,duration\nThu Mar 25 2021 13:05:00 GMT+0100 (Central European Time),95",
    "japanese": "time,duration\n2021年3月25日 13:05,95",
    "no leading hour": f"time,duration\n{NOW},:01:35",
    "guarded for excel": f'time,duration\n="{NOW}",="00:01:35"',
    "apostrophes": f"time,duration\n'{NOW},'00:01:35",
    "single quotes": f"'time','duration'\n'{NOW}','95'",
    "excel's day zero": f"time,duration\n{NOW},1899-12-30 00:01:35",
    "a time in parts": "year,month,day,hour,minute,duration\n2021,3,25,13,5,95",
    "wait beside talk": f"Time,Wait Time,Talk Time,Wrap Time\n{NOW},25,95,10",
    "r's row names": f'"arrival" "service"\n"1" "{NOW}" 95\n',
    "write.csv": f'"","arrival","service"\n"1",{NOW},95',
    "powershell": f'#TYPE Selected.Call\n"Start","Duration"\n"{US}","95"',
    "w3c": f"#Version: 1.0\n#Fields: date time duration\n{NOW} 95\n",
    "prefixed": f"call_arrival_time,service_time_seconds\n{NOW},95",
    "minutes in words": f"arrival,Duration in minutes\n{NOW},1:35",
    "header over two lines": f'"Call\nStart","Talk Time\n(s)"\n{NOW},95',
}


def clock(time):
    return str(time.tz_localize(None))


@pytest.mark.parametrize("system", CALLS)
def test_call_logs(system):
    calls = read_calls(io.StringIO(CALLS[system]))
    assert [(clock(a), s) for a, s in zip(calls.arrival, calls.service, strict=True)] == [(NOW, 95)]


# Each file holds 12 calls from 09:00 and 30 from 09:30.
COUNTS = {
    "amazon connect": "Queue,StartInterval,EndInterval,Contacts queued,Contacts handled\n"
    "a,2021-03-25T09:00:00.000Z,2021-03-25T09:30:00.000Z,12,11\n"
    "a,2021-03-25T09:30:00.000Z,2021-03-25T10:00:00.000Z,30,28\n",
    "genesys": "Interval Start,Interval End,Offer,Answer,Avg Handle\n"
    "3/25/21 09:00 AM,3/25/21 09:30 AM,12,11,95\n3/25/21 09:30 AM,3/25/21 10:00 AM,30,28,80\n",
    "wfm": "Date,Interval,NCO,AHT\n25/03/2021,0900,12,95\n25/03/2021,0930,30,80\n",
    "days down": "Date,09:00,09:30\n2021-03-25,12,30\n",
    "days across": "Interval,25/03/2021\n09:00,12\n09:30,30\n",
    "am at the end": "Date,Time,Calls\n3/25/2021,9:00-9:30AM,12\n3/25/2021,9:30-10:00AM,30\n",
    "prophet": "ds,y,calls\n2021-03-25 09:00,1,12\n2021-03-25 09:30,1,30\n",
    "hour and minute": "date,hour,minute,calls\n2021-03-25,9,0,12\n2021-03-25,9,30,30\n",
}


@pytest.mark.parametrize("system", COUNTS)
def test_interval_reports(system):
    counts = read_calls(io.StringIO(COUNTS[system]))
    assert [clock(time) for time in counts.start] == ["2021-03-25 09:00:00", "2021-03-25 09:30:00"]
    assert counts["count"].tolist() == [12, 30]


# Each file says that station 7 had 3 bikes and 9 free docks at NOW.
STATUS = {
    "jcdecaux": json.dumps(
        [
            {
                "number": 7,
                "name": "QUAY",
                "position": {"lat": 53.3, "lng": -6.2},
                "bike_stands": 13,
                "available_bike_stands": 9,
                "available_bikes": 3,
                "status": "OPEN",
                "last_update": EPOCH * 1000,
            }
        ]
    ),
    "jcdecaux 3": json.dumps(
        [
            {
                "number": 7,
                "lastUpdate": "2021-03-25T13:05:00Z",
                "totalStands": {"availabilities": {"bikes": 3, "stands": 9}, "capacity": 13},
                "mainStands": {"availabilities": {"bikes": 2, "stands": 9}, "capacity": 12},
            }
        ]
    ),
    "citybikes": '{"network": {"id": "x", "name": "X", "stations": [{"id": "7", "name": "Quay", '
    '"free_bikes": 3, "empty_slots": 9, "timestamp": "2021-03-25T13:05:00.000000+00:00Z"}]}}',
    "citibike, before gbfs": '{"executionTime": "2021-03-25 01:05:00 PM", "stationBeanList": [{'
    '"id": 7, "availableDocks": 9, "totalDocks": 13, "statusValue": "In Service", '
    '"availableBikes": 3, "lastCommunicationTime": "2021-03-25 01:01:00 PM"}]}',
    "velib gbfs": f'{{"lastUpdatedOther": {EPOCH}, "ttl": 3600, "data": {{"stations": [{{'
    '"stationCode": "161", "station_id": 7, "num_bikes_available": 3, "numBikesAvailable": 3, '
    '"num_bikes_available_types": [{"mechanical": 1}, {"ebike": 2}], "num_docks_available": 9, '
    f'"numDocksAvailable": 9, "is_renting": 1, "last_reported": {EPOCH - 900}}}]}}}}',
    "velib csv": "Identifiant station;Nom station;Capacité de la station;Nombre bornettes libres;"
    "Nombre total vélos disponibles;Actualisation de la donnée\n"
    "7;Quai;13;9;3;2021-03-25T13:05:00+01:00",
    "opendatasoft": '{"nhits": 1, "records": [{"recordid": "a", "fields": {"stationcode": "7", '
    f'"numbikesavailable": 3, "numdocksavailable": 9, "duedate": "{NOW}"}}}}]}}',
    "geojson": '{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": '
    f'{{"kioskId": 7, "bikesAvailable": 3, "docksAvailable": 9, "timestamp": "{NOW}"}}}}]}}',
    "wrapped by a scraper": json.dumps(
        {
            "fetched_at": NOW,
            "body": {"data": {"stations": [{"station_id": "7", "bikes": 3, "docks": 9}]}},
        }
    ),
    "divvy": "ID,Timestamp,Station Name,Total Docks,Docks in Service,Available Docks,"
    "Available Bikes,Status\n7,03/25/2021 01:05:00 PM,Quay,13,12,9,3,In Service",
    "bay area": "station_id,bikes_available,docks_available,time\n7,3,9,2021/03/25 13:05:00",
    "the open bus": "dock_id\tdock_name\tdate\thour\tminute\tpm\tavail_bikes\tavail_docks\t"
    'tot_docks\n7\t"Quay"\t"2021-03-25"\t1\t5\t1\t3\t9\t13',
    "bicing": "station_id,num_bikes_available,num_bikes_available_types.ebike,num_docks_available,"
    f"last_reported,status,last_updated,ttl\n7,3,1,9,{EPOCH - 60},IN_SERVICE,{EPOCH},5",
    "youbike": f"sno,sna,tot,sbi,bemp,mday,act\n7,Quay,13,3,9,{NOW},1",
    "nextbike": f"time,uid,name,bikes,bike_racks,free_racks\n{NOW},7,Quay,3,13,9",
    "helsinki": f"timestamp,id,bikesAvailable,spacesAvailable\n{NOW},7,3,9",
    "tfl": f"query_time,place_id,bikes,empty_docks,docks\n{NOW},7,3,9,13",
    "tfl's names": f"time,id,nbBikes,nbEmptyDocks,nbDocks\n{NOW},7,3,9,13",
}


@pytest.mark.parametrize("system", STATUS)
def test_station_feeds(system):
    [row] = read_status(io.StringIO(STATUS[system])).itertuples()
    assert (clock(row.time), row.station, row.bikes, row.docks) == (NOW, "7", 3, 9)


# Each file holds a trip from station 7 at NOW to station 8 at END.
TRIPS = {
    "citibike": "ride_id,started_at,ended_at,start_station_name,start_station_id,"
    f"end_station_name,end_station_id\nA1,{NOW}.000,{END}.000,Quay,7,Park,8",
    "citibike, 2015": '"tripduration","starttime","stoptime","start station id","end station id"\n'
    '"120","3/25/2021 13:05","3/25/2021 13:07","7","8"',
    "divvy, 2018": "01 - Rental Details Local Start Time,01 - Rental Details Local End Time,"
    f"03 - Rental Start Station ID,02 - Rental End Station ID\n{NOW},{END},7,8",
    "london": "Rental Id,Duration,End Date,EndStation Id,Start Date,StartStation Id\n"
    "1,120,25/03/2021 13:07,8,25/03/2021 13:05,7",
    "london, 2023": "Number,Start date,Start station number,Start station,End date,"
    f"End station number,End station,Total duration\n1,{NOW},7,Quay,{END},8,Park,2m 0s",
    "toronto": "Trip Id,Trip  Duration,Start Station Id,Start Time,End Station Id,End Time\n"
    "1,120,7,03/25/2021 13:05,8,03/25/2021 13:07",
    "toronto, 2017": "trip_start_time,trip_stop_time,from_station_id,to_station_id\n"
    f"{NOW},{END},7,8",
    "bixi": "STARTSTATIONNAME,ENDSTATIONNAME,STARTTIMEMS,ENDTIMEMS\n"
    f"7,8,{EPOCH}000,{EPOCH + 120}000",
    "bixi, 2021": f"start_date,emplacement_pk_start,end_date,emplacement_pk_end\n{NOW},7,{END},8",
    "helsinki": "Departure,Return,Departure station id,Return station id,Duration (sec.)\n"
    f"{NOW},{END},7,8,118",
    "oslo": "started_at,ended_at,start_station_id,end_station_id\n"
    f"{NOW}.000000+00:00,{END}+00:00,7,8",
    "bcycle": "CheckoutKioskName,ReturnKioskName,DurationMins,CheckoutDateLocal,ReturnDateLocal,"
    "CheckoutTimeLocal,ReturnTimeLocal\n7,8,2,2021-03-25,2021-03-25,13:05:00,13:07:00",
    "austin": "Checkout Date,Checkout Time,Checkout Kiosk ID,Return Kiosk ID,"
    "Trip Duration Minutes\n03/25/2021,13:05:00,7,8,2",
    "ecobici": "Ciclo_Estacion_Retiro,Fecha_Retiro,Hora_Retiro,Ciclo_EstacionArribo,"
    "Fecha Arribo,Hora_Arribo\n7,25/03/2021,13:05:00,8,25/03/2021,13:07:00",
    "mibici": f"Viaje_Id,Inicio_del_viaje,Fin_del_viaje,Origen_Id,Destino_Id\n1,{NOW},{END},7,8",
    "call a bike": f"DATE_FROM;DATE_UNTIL;START_RENTAL_ZONE;END_RENTAL_ZONE\n{NOW};{END};7;8",
    "bay area": f"Start Date,Start Terminal,End Date,End Terminal\n{US},7,{US_END},8",
    "sobi": "Start Hub,Start Date,Start Time,End Hub,End Date,End Time\n"
    "7,3/25/2021,13:05,8,3/25/2021,13:07",
    "nested": json.dumps(
        [{"start": {"time": NOW, "station_id": 7}, "end": {"time": END, "station_id": 8}}]
    ),
}


@pytest.mark.parametrize("system", TRIPS)
def test_trip_files(system):
    [row] = read_trips(io.StringIO(TRIPS[system])).itertuples()
    assert (clock(row.start), clock(row.end), row.origin, row.destination) == (NOW, END, "7", "8")


def layers(time, size):
    frame = {"frame.time_epoch": time, "frame.len": size, "frame.cap_len": "60"}
    return {"_index": "packets", "_source": {"layers": {"frame": frame}}}


# Each file holds 1,500 bytes, and 64 bytes a quarter of a second later.
PACKETS = {
    "wireshark": '"No.","Time","Source","Protocol","Length","Info"\n'
    '"1","0.000000","10.0.0.1","TCP","1500","443  >  5 [ACK] Len=1434, \\"x\\""\n'
    '"2","0.250000","10.0.0.2","DNS","64","Standard query"\n',
    "wireshark, dated": f'"Time","Length"\n"{NOW},000000","1500"\n"{NOW},250000","64"',
    "tshark": "frame.time\tframe.len\nMar 25, 2021 13:05:00.000000000 CET\t1500\n"
    "Mar 25, 2021 13:05:00.250000000 CET\t64\n",
    "tshark's columns": "_ws.col.Time,_ws.col.Length\n0.000000,1500\n0.250000,64\n",
    "tshark json": json.dumps([layers(f"{EPOCH}.50", "1500"), layers(f"{EPOCH}.75", "64")]),
    "tshark json fields": json.dumps(
        [
            {"_source": {"layers": {"frame.time_relative": [t], "frame.len": [size]}}}
            for t, size in (("0.0", "1500"), ("0.25", "64"))
        ]
    ),
    "ip and frame": "frame.time_relative,ip.len,frame.len\n0,1486,1500\n0.25,50,64\n",
    "bellcore": "    0.000000 1500\n    0.250000   64\n",
    "seconds and micros": f"ts_sec,ts_usec,incl_len,orig_len\n{EPOCH},0,60,1500\n"
    f"{EPOCH},250000,60,64\n",
    "ipsumdump": f"!IPSummaryDump 1.3\n!host lab\n!data timestamp ip_len\n{EPOCH}.00 1500\n"
    f"{EPOCH}.25 64\n",
    "zeek's layout": f"#separator \\x09\n#fields\tts\tlen\n#types\ttime\tcount\n{EPOCH}.00\t1500\n"
    f"{EPOCH}.25\t64\n#close\t2021-03-25-13-06-00\n",
    "savetxt": "# time size\n0.000000e+00 1.500000e+03\n2.500000e-01 6.400000e+01\n",
    "comment with no space": "#trace of the lab\n0 1500\n#gap\n0.25 64\n",
    "bits": "time,size (bits)\n0,12000\n0.25,512\n",
    "kilobytes": "time_ms,size_kB\n0,1.5\n250,0.064\n",
    "nanoseconds": "timestamp_ns,wire_len\n0,1500\n250000000,64\n",
    "sizes with a unit": "time,size\n0 ms,1500 B\n250 ms,64 B\n",
}


@pytest.mark.parametrize("system", PACKETS)
def test_packet_traces(system):
    packets = read_packets(io.StringIO(PACKETS[system]))
    pd.testing.assert_frame_equal(packets, pd.DataFrame({"time": [0, 0.25], "size": [1500.0, 64]}))
