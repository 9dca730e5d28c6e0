"""Logs as phone systems export them. Every file here is made up."""

# ruff: noqa: E501
import io
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import staffing
from tests.support import FUZZ, cli

DAY = "2026-03-02"


@pytest.fixture
def fit(tmp_path):
    def run(*texts, flags=""):
        paths = [tmp_path / f"log{place}.csv" for place in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text.replace("@", f"{DAY} "), encoding="utf-8")
        return cli(f"fit {flags}", *paths)

    return run


def found(run, *names):
    return [run.number(name) for name in names]


def doubts(run):
    assert run.code == 0, run.err
    return [line for line in run.err.splitlines() if "Too few" not in line]


def plain(rows, header="arrival,handle"):
    return f"{header}\n" + "".join(f"@09:{row // 60:02}:{row % 60:02},100\n" for row in range(1, rows + 1))


# Each has two answered calls, of 120 and 240 s in all after waits of 10 and 20 s, and one abandoned.
EXPORTS = {
    "Cisco's codes": """\
Node ID - Session ID - Sequence No,Call Start Time,Call End Time,Contact Type,Contact Disposition,Queue Time,Talk Time,Hold Time,Work Time
1-31-0,3/17/26 9:01:10 AM,3/17/26 9:03:00 AM,1,2,00:00:10,00:01:30,00:00:10,00:00:20
1-32-0,3/17/26 9:02:10 AM,3/17/26 9:02:50 AM,1,1,00:00:40,00:00:00,00:00:00,00:00:00
1-33-0,3/17/26 9:04:10 AM,3/17/26 9:04:50 AM,2,2,00:00:00,00:00:40,00:00:00,00:00:00
1-34-0,3/17/26 9:05:10 AM,3/17/26 9:09:00 AM,5,2,00:00:20,00:03:30,00:00:00,00:00:30
1-35-0,3/17/26 9:06:10 AM,3/17/26 9:06:50 AM,3,2,00:00:00,00:00:40,00:00:00,00:00:00
""",
    "Genesys": """\
Media Type,Date,Direction,Queue,Wrap-up,Abandoned,Total Queue,Total Talk,Total Hold,Total ACW
voice,3/17/26 09:01 AM,Inbound,Help,Resolved,NO,00:00:10.000,00:01:40.000,,00:00:20.000
voice,3/17/26 09:02 AM,Inbound,Help,,YES,00:00:40.000,,,
voice,3/17/26 09:03 AM,Outbound,Help,Sale,NO,,00:09:00.000,,00:00:05.000
voice,3/17/26 09:04 AM,Inbound/Outbound,Help,Sale,NO,00:00:20.000,00:03:00.000,00:00:30.000,00:00:30.000
voice,3/17/26 09:06 AM,Inbound,Help,,NO,,,,
""",
    "Amazon Connect, with a record sent twice": """\
ContactId,InitiationMethod,InitiationTimestamp,Queue.Name,Queue.EnqueueTimestamp,Queue.Duration,Agent.ConnectedToAgentTimestamp,Agent.AgentInteractionDuration,Agent.AfterContactWorkDuration
a,INBOUND,2026-03-02T09:01:00Z,Help,2026-03-02T09:01:10Z,10,2026-03-02T09:01:20Z,100,0
b,INBOUND,2026-03-02T09:02:00Z,Help,2026-03-02T09:02:10Z,40,,,
c,OUTBOUND,2026-03-02T09:03:00Z,Help,,,2026-03-02T09:03:05Z,30,5
d,INBOUND,2026-03-02T09:04:00Z,Help,,,,,
e,TRANSFER,2026-03-02T09:05:00Z,Help,2026-03-02T09:05:10Z,20,2026-03-02T09:05:30Z,200,40
a,INBOUND,2026-03-02T09:01:00Z,Help,2026-03-02T09:01:10Z,10,2026-03-02T09:01:20Z,100,20
""",
    "3CX's legs by id, the latest first": """\
Call Time,Call ID,From,To,Direction,Status,Wait,Talking
@09:08:10,d,11,555,Outbound,Answered,00:00:05,00:09:00
@09:07:10,e,555,IVR Main (700),Inbound,Answered,00:00:00,00:00:08
@09:05:25,c,555,Desk 2,Inbound Queue,Answered,00:00:05,00:04:00
@09:05:10,c,555,Support Queue (800),Inbound,Waiting,00:00:00,00:00:15
@09:02:10,b,555,Support Queue (800),Inbound,Unanswered,00:00:40,00:00:00
@09:01:15,a,555,Desk 1,Inbound Queue,Answered,00:00:05,00:02:00
@09:01:10,a,555,Support Queue (800),Inbound,Waiting,00:00:00,00:00:05
""",
    "a row for each phone that rang": """\
uniqueid,start,answer,end,disposition
1.1,@09:01:10,,@09:01:20,NO ANSWER
1.1,@09:01:10,@09:01:20,@09:03:20,ANSWERED
1.2,@09:02:10,0000-00-00 00:00:00,@09:02:30,NO ANSWER
1.2,@09:02:30,NULL,@09:02:50,NO ANSWER
1.3,@09:05:10,@09:05:30,@09:09:30,ANSWERED
1.3,@09:05:10,1970-01-01 00:00:01,@09:05:30,NO ANSWER
""",
    "times of day, across midnight": """\
date,call_started,call_answered,call_ended
2026-03-02,9:01:10 AM,9:01:20 AM,9:03:20 AM
2026-03-02,9:02:10 AM,0:00:00,9:02:50 AM
2026-03-02,11:59:50 PM,12:00:10 AM,12:04:10 AM
""",
    "waits in two columns, one of them headed Queue": """\
Business Day,Offered At,Queue Secs,Time to abandon,Talk Secs,Wrap Secs
20260302,09:01:10,10,,100,20
20260302,09:02:10,0,40,,
20260303,09:05:10,20,,200,40
""",
    "seconds since 1970": """\
dateTimeOrigination,connected,disconnected
1772442070,1772442080,1772442200
1772442130,0,1772442170
1772442310,1772442330,1772442570
""",
    "answers on days that could be months": """\
start;answered;ended
02/03/2026 09:01:10;02/03/2026 09:01:20;02/03/2026 09:03:20
13/03/2026 09:02:10;;13/03/2026 09:02:50
04/03/2026 09:05:10;04/03/2026 09:05:30;04/03/2026 09:09:30
""",
    "the agent's own disposition beside the outcome": """\
arrival,Disposition,What happened,wait,talk,acw
@09:01:10,Sale,Answered by agent,10,100,20
@09:02:10,,Abandoned in queue,40,,
@09:05:10,No sale,Answered by agent,20,200,40
""",
    "events, the latest first": """\
id,time,callid,queuename,agent,event,data
8,@09:09:30,c,help,SIP/1,COMPLETEAGENT,20|240|1
7,@09:05:30,c,help,SIP/1,CONNECT,20|x|1
6,@09:05:10,c,help,NONE,ENTERQUEUE,|555|1
5,@09:03:20,a,help,SIP/1,COMPLETECALLER,10|120|1
4,@09:02:50,b,help,NONE,ABANDON,1|1|40
3,@09:02:10,b,help,NONE,ENTERQUEUE,|555|1
2,@09:01:20,a,help,SIP/1,CONNECT,10|x|1
1,@09:01:10,a,help,NONE,ENTERQUEUE,|555|1
""",
}
ROWS = "17/03/2026;09:01:10;{0};10;100;20;{2}\n17/03/2026;09:02:10;{0};40;0;0;{3}\n"
ROWS += "17/03/2026;09:03:10;{1};0;30;0;{2}\n17/03/2026;09:05:10;{0};20;200;40;{2}\n"
for header, words in {
    "Fecha;Hora;Tipo;Tiempo de espera;Tiempo de conversación;Post llamada;Estado": "Entrante,Saliente,Atendida,No atendida",
    "Date;Heure;Sens;Attente;Durée de conversation;Post-appel;Statut": "Entrant,Sortant,Répondu,Abandonné",
    "Datum;Uhrzeit;Richtung;Wartezeit;Gesprächsdauer;Nachbearbeitung;Ergebnis": "Eingehend,Ausgehend,Angenommen,Aufgelegt",
    "Data;Hora;Direção;Tempo de espera;Tempo falado;Pós-atendimento;Resultado": "Entrada,Saída,Atendida,Abandonada",
    "Data;Ora;Direzione;Attesa;Tempo di conversazione;Post chiamata;Esito": "Entrante,Uscente,Risposta,Abbandonata",
    "Datum;Tijd;Richting;Wachttijd;Gespreksduur;Nawerktijd;Resultaat": "Inkomend,Uitgaand,Beantwoord,Gemist",
}.items():
    EXPORTS[header] = f"{header}\n{ROWS.format(*words.split(','))}"


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_needs_no_flags(fit, name):
    run = fit(EXPORTS[name])
    assert found(run, "calls", "abandoned", "aht_s", "asa_s") == [3, 1, 180, 15]
    assert doubts(run) == []


def test_ciscos_starred_queue_is_the_calls_own(fit):
    log = 'arrival,CSQ Names\n@09:01:10,Sales*\n@09:02:10,Sales\n@09:03:10,"Help, Sales*"\n'
    assert [(row["queue"], row["calls"]) for row in fit(log).rows] == [("Sales", "3")]


@pytest.mark.parametrize(
    ("header", "inbound", "other", "calls"),
    [
        ("is_outbound", "0", "1", 300),
        ("Inbound", "TRUE", "FALSE", 300),
        ("Way", "Incoming", "Outgoing", 300),
        ("Call Type", "Billing", "Outbound", 300),
        ("Type", "I", "O", 300),
        ("Type", "Printer", "Monitor", 301),
        ("Type", "PS", "IN", 301),
    ],
)
def test_a_direction_is_known_by_its_values_however_late(fit, header, inbound, other, calls):
    log = (
        plain(300, f"arrival,handle,{header}").replace(",100", f",100,{inbound}") + f"@10:00:01,100,{other}\n"
    )
    assert fit(log).number("calls") == calls
    assert fit(log, flags="--column direction=none").number("calls") == 301


def test_asterisks_events_may_be_plain_outcomes(fit):
    log = "arrival,wait,talk,Event\n@09:01:10,5,100,COMPLETECALLER\n@09:02:10,9,0,ABANDON\n"
    assert found(fit(log), "calls", "abandoned") == [2, 1]


def test_hang_ups_that_all_have_no_wait_are_doubted(fit):
    log = "arrival,wait,outcome\n@09:01:10,5,answered\n" + "@09:02:10,0,abandoned\n" * 3
    assert "wait=none" in fit(log).err
    assert fit(log, flags="--column wait=none").number("abandoned") == 3


def test_every_duration_in_milliseconds_needs_its_unit(fit):
    log = "arrival,tAcd,tTalk,tAcw\n@09:01:10,900,100000,2000\n@09:02:10,800,200000,4000\n"
    fit(log).assert_refused('"talk=tTalk (ms)"', '"wrap=tAcw (ms)"', '"wait=tAcd (ms)"')
    flags = "--column 'talk=tTalk (ms)' --column 'wait=tAcd (ms)'"
    fit(log, flags=flags).assert_refused('"wrap=tAcw (ms)"')
    assert found(fit(log, flags=f"{flags} --column 'wrap=tAcw (ms)'"), "aht_s", "asa_s") == [153, 0.85]


def test_the_legs_of_a_damaged_call_go_with_it(fit):
    call = "@09:0{}:10,Queue,answered,0,30\n,Desk,answered,5,100\n"
    log = "Call Time,Destination,Status,Wait,Talking\n" + "".join(map(call.format, "12x45"))
    assert found(fit(log), "calls", "aht_s", "left_out") == [4, 100, 2]
    spaced = log.replace("x", "3").replace("\n,", "\n\n,")
    assert found(fit(spaced), "calls", "left_out") == [5, 0]


def test_3cx_records_have_no_header(fit):
    row = "Call {0},0000017{0},00:02:00,2026/03/02 09:0{0}:10,2026/03/02 09:0{0}:20,2026/03/02 09:0{1}:20,TerminatedBySrc\n"
    run = fit(row.format(1, 3) + row.format(4, 6))
    assert found(run, "calls", "aht_s") == [2, 120]
    assert "billed time" in run.err


def test_any_log_without_a_header_keeps_its_first_row(fit):
    log = "x,@09:01:10,100\ny,@09:02:10,200\n"
    assert found(fit(log, flags="--column arrival=#2 --column handle=#3"), "calls", "aht_s") == [2, 150]


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("talk,Admin Time", ("100,20", "200,30"), ["'Admin Time'", '"wrap=Admin Time"']),
        ("talk,Term Reason", ("100,X1", "0,X2"), ["'Term Reason'", "outcome=", "--answered"]),
        ("talk,Direction", ("100,1", "200,2"), ["'Direction'", "--where"]),
        ("talk,Call Type", ("100,Inbound ACD", "200,Inbound non-ACD"), ["'Inbound non-ACD'", "--where"]),
        ("talk,Channel", ("100,A", "200,B"), ["'Channel'", "channel="]),
        ("talk,Event", ("100,begin", "200,stop"), ["'Event'", "--where"]),
        ("Service time,ACW", ("100,20", "200,30"), ["handle=Service time+ACW"]),
        ("Contact duration", ("100", "200"), ["handle=Contact duration"]),
        ("Busy for", ("0:01:40", "0:03:20"), ["handle=Busy for"]),
        ("End", ("@09:05:00", "@09:06:00"), ['"handle=End - arrival"']),
        ("handle,dcontext", ("100,from-trunk", "200,from-internal"), ["outbound", '"dcontext=VALUE"']),
        ("handle", ("7000", "9000"), ["2.2 hours"]),
        ("handle,outcome", ("100,abandoned", "200,abandoned"), ["100%", "abandoned"]),
    ],
)
def test_a_doubt_gets_one_warning(fit, header, cells, words):
    (warning,) = doubts(fit(f"arrival,{header}\n@09:01:10,{cells[0]}\n@09:02:10,{cells[1]}\n"))
    assert all(word in warning for word in words), warning


def test_the_advice_on_an_unread_column_works(fit):
    log = "arrival,talk,Admin Time\n@09:01:10,100,20\n@09:02:10,200,40\n"
    run = fit(log, flags="--column 'wrap=Admin Time'")
    assert (run.number("aht_s"), doubts(run)) == (180, [])


def test_days_with_no_dates_are_noticed(fit):
    day = "".join(f"{hour}:{minute}:07,100\n" for hour in range(9, 17) for minute in (10, 40))
    assert doubts(fit("time,handle\n" + day)) == []
    assert "several days" in fit("time,handle\n" + 3 * day).err
    two = "time,Opened,Closed\n9:01:10,2026-03-02,2026-03-04\n9:02:10,2026-03-03,2026-03-09\n"
    fit(two).assert_refused("'Opened' and 'Closed'", "date=")


def test_legs_that_cannot_be_told_apart_are_refused(fit):
    log = "Call Time,Talking\n" + "@09:01:10,10\n,20\n,240\n" * 2
    fit(log).assert_refused("legs", "row 3")
    assert fit(log, flags="--where arrival!=").number("calls") == 2
    events = "time,call id,event\n@09:01:10,a,queued\n@09:01:20,a,taken\n@09:02:10,b,queued\n"
    fit(events).assert_refused("several rows for each call", '--where "event=')
    assert fit(events, flags="--where event=queued").number("calls") == 2


def test_a_destination_that_passes_calls_on_is_a_queue(fit):
    call = "@09:0{}:10,Sales (800),answered,0,30\n,Desk,answered,5,100\n"
    log = "Call Time,Destination,Status,Wait,Talking\n" + "".join(map(call.format, range(6)))
    run = fit(log + "@09:07:10,Sales (800),answered,0,50\n")
    assert found(run, "calls", "abandoned", "aht_s", "asa_s") == [7, 1, 100, 35]
    assert "'Sales (800)'" in run.err


def test_an_id_that_is_used_again_later_is_another_call(fit):
    log = "arrival,call id,handle\n@09:01:10,1,100\n@09:02:10,2,100\n@15:01:10,1,100\n"
    assert fit(log).number("calls") == 3


def test_where_chooses_the_directions_itself(fit):
    log = "arrival,Direction,handle\n@09:01:10,In,100\n@09:02:10,Out,200\n@09:03:10,Internal,600\n"
    assert found(fit(log), "aht_s", "left_out") == [100, 2]
    assert found(fit(log, flags="--where direction=in,OUT"), "aht_s", "left_out") == [150, 1]
    assert fit(log, flags="--where Direction!=In").number("aht_s") == 400
    assert "Did you mean 'Internal'" in fit(log, flags="--where Direction!=Intrnal").err
    fit(log, flags="--where Direction=Up").assert_refused("no rows", "'In', 'Out', 'Internal'")
    fit(log, flags="--where Way=In").assert_refused("no such column", "Direction")
    fit(log, flags="--where handle>=5").assert_refused("COLUMN=VALUE")
    fit(log.replace(",In,", ",Out,")).assert_refused("no inbound calls", "--where")


def test_differences(fit):
    log = "arrival,Wrap-up,total,wait,Hang-up\n@09:01:10,20,110,10,@09:03:00\n@09:02:10,40,220,20,@09:05:50\n"
    assert fit(log, flags="--column 'handle=total - wait + Wrap-up'").number("aht_s") == 180
    assert fit(log, flags="--column handle=Hang-up-arrival-wait+Wrap-up").number("aht_s") == 180
    fit(log, flags="--column 'handle=wait - total'").assert_refused("negative")
    fit(log, flags="--column 'queue=wait - total'").assert_refused("difference")


@pytest.mark.parametrize(
    "row",
    [
        "@09:72:00,100",
        "2026-13-45 09:30:00,100",
        "garbled,100",
        "@09:30:00,-5",
        "@09:30:00,1x0",
        "@09:30:00,#REF!",
        "@09:30:00,100,7",
    ],
)
def test_one_damaged_row_is_left_out_unless_strict(fit, row):
    lines = plain(9).splitlines()
    log = "\n".join([*lines[:4], row, *lines[4:]])
    run = fit(log)
    assert found(run, "calls", "left_out", "aht_s") == [9, 1, 100]
    assert "row 5" in doubts(run)[0]
    fit(log, flags="--strict").assert_refused("row 5")


def test_an_open_quote_does_not_swallow_the_rows_after_it(fit):
    log = plain(9).replace("@09:00:04", '"@09:00:04')
    assert (fit(log).number("calls"), "row 5" in fit(log).err) == (9, True)
    fit(log, flags="--strict").assert_refused("row 5", "quote")


def test_many_damaged_rows_are_refused(fit):
    junk = "".join(f"@10:00:00,{'x' * length}\n" for length in range(1, 41))
    assert found(fit(plain(2000) + junk), "calls", "left_out") == [2000, 40]
    fit(plain(200) + junk).assert_refused("row 202", "too many")


def test_a_garbled_cell_among_numbers_gets_the_blame(fit):
    run = fit("arrival,handle\n1772442070,100\n17724?2080,100\n1772442090,100\n1772442099,100\n")
    assert run.number("calls") == 3
    assert "row 3" in run.err


def test_a_short_row_is_named_as_one(fit):
    log = "line,arrival,handle\n" + "a,@09:01:10,100\n" * 3 + "@09:02:10,100\n" + "a,@09:03:10,100\n"
    assert "row 5, has fewer cells" in fit(log).err


def test_a_short_row_is_named_though_it_is_alone_in_its_chunk(fit):
    log = "line,arrival,handle\n" + "a,@09:01:10,100\n" * 1999 + "@09:02:10,100\n"
    assert "fewer cells" in fit(log).err


def test_calls_of_no_length_add_no_work(fit):
    log = "arrival,handle,outcome\n@09:01:10,0,answered\n@09:02:10,300,answered\n@09:03:10,0,answered\n"
    run = fit(log, flags="--intervals")
    assert run.number("calls") * run.number("aht") == 300


def test_several_files_count_an_overlap_once(fit, tmp_path):
    lines = plain(9).splitlines(keepends=True)
    assert fit("".join(lines[:7]), lines[0], lines[0] + "".join(lines[4:])).number("calls") == 9
    assert staffing.fit(tmp_path / "log0.csv", tmp_path / "log2.csv").column("calls")[0] == 9
    assert staffing.fit([tmp_path / "log0.csv", {"arrival": [f"{DAY} 11:00:01"]}]).column("calls")[0] == 7


def test_a_file_with_one_channel_joins_that_channel(fit):
    header = "arrival,queue,channel,handle\n"
    run = fit(header + "@09:01:10,a,voice,100\n@09:02:10,a,chat,900\n", header + "@10:01:10,a,voice,300\n")
    assert (run.numbers("aht_s"), run.rows[1]["queue"]) == ([900, 200], "a / voice")


EVENTS = [
    "1772442010|a|help|NONE|ENTERQUEUE||555|1\n",
    "1772442015|a|help|SIP/1|CONNECT|5|x|1\n",
    "1772442020|b|help|NONE|ENTERQUEUE||555|1\n",
    "1772442030|b|help|NONE|EXITWITHTIMEOUT|1|1|10\n",
    "1772442032|b|help|NONE|ENTERQUEUE||555|1\n",
    "1772442045|b|help|SIP/2|CONNECT|13|x|1\n",
    "1772442115|a|help|SIP/1|COMPLETECALLER|5|100|1\n",
    "1772442245|b|help|SIP/2|COMPLETECALLER|13|200|1\n",
]


@pytest.mark.parametrize(
    ("end", "start"), [(1, 1), (4, 4), (6, 6), (4, 0), (6, 2), (6, 3), (8, 0), (8, 5), (8, 1)]
)
def test_rotated_queue_logs_are_one_log(fit, end, start):
    run = fit("".join(EVENTS[start:]), "".join(EVENTS[:end]))
    assert found(run, "calls", "left_out", "aht_s", "asa_s") == [2, 0, 150, 15]


def test_a_queue_logs_damage_and_unknown_endings_are_named(fit):
    assert "line 3" in fit("".join([*EVENTS[:2], "17724420\n", *EVENTS[2:]])).err
    assert "'CALLBACK'" in fit("".join([*EVENTS[:3], "1772442030|b|help|NONE|CALLBACK|1\n"])).err


def test_a_pipe_is_never_opened_by_name(monkeypatch):
    """Windows cannot open a temporary file a second time."""
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(plain(3).replace("@", f"{DAY} ").encode())))
    monkeypatch.setattr("staffing._files.source.Path", None)
    assert cli("fit -").number("calls") == 3


@settings(max_examples=60 * FUZZ)
@given(
    data=st.data(),
    flags=st.sampled_from(["", "--intervals", "--strict", "--negative-as-zero", "--where #2!=x"]),
)
def test_a_mangled_export_is_read_or_refused(tmp_path_factory, data, flags):
    text = data.draw(st.sampled_from([*EXPORTS.values(), "".join(EVENTS)])).replace("@", f"{DAY} ")
    mark = next(mark for mark in "|;," if mark in text.partition("\n")[0])
    rows = [line.split(mark) for line in text.splitlines()]
    cells = st.sampled_from(["", "0", "-1", "1e99", "#REF!", '"', *(cell for row in rows for cell in row)])
    for _ in range(data.draw(st.integers(1, 6))):
        row = data.draw(st.sampled_from(rows))
        place = data.draw(st.integers(0, len(row)))
        row[place : place + data.draw(st.sampled_from([1, 1, 1, 0, 9]))] = [data.draw(cells)]
    path = tmp_path_factory.mktemp("log") / "log.csv"
    path.write_text("\n".join(map(mark.join, rows)), encoding="utf-8")
    run = cli(f"fit {flags}", path)
    if run.code:
        run.assert_refused()
    else:
        assert 0 < sum(run.numbers("calls")) <= len(rows)
