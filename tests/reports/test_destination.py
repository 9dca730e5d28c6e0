import errno
import os
import signal
import stat
import subprocess
import sys
from contextlib import redirect_stdout

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from staffing._cli.main import run as run_command
from staffing._reports import destination, text_formats
from staffing._reports.output import Output
from tests.reports.examples import SIZE, number, report_of
from tests.support import FUZZ, ROOT, cli

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files and signals")
STAFFING = [sys.executable, "-m", "staffing"]
LONG_TABLE = "table --calls 100 --aht 3m --agents 1:300"


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "report.csv"
    path.write_text("yesterday")
    return path


def assert_untouched(path):
    assert path.read_text() == "yesterday"
    assert list(path.parent.iterdir()) == [path]


def process(command, **options):
    options = {"stdout": subprocess.PIPE} | options
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, cwd=ROOT, **options)


def test_a_replaced_file_keeps_its_mode_and_its_links(old):
    old.chmod(0o640)
    link = old.with_name("latest.csv")
    link.symlink_to(old.name)
    assert cli(SIZE, "-o", link).code == 0
    assert link.is_symlink()
    assert old.read_text() == cli(SIZE).out
    assert stat.S_IMODE(old.stat().st_mode) == 0o640
    assert sorted(old.parent.iterdir()) == [link, old]


def test_a_new_file_gets_the_usual_mode(old):
    cli(SIZE, "-o", old.with_name("new.csv"))
    assert old.with_name("new.csv").stat().st_mode == old.stat().st_mode


def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        assert cli(SIZE, "-o", pipe).code == 0
        assert reader.read() == cli(SIZE).out
    assert pipe.is_fifo()


def test_an_open_descriptor_is_appended_to(old):
    with old.open("a") as file:
        assert cli(SIZE, "-o", f"/dev/fd/{file.fileno()}").code == 0
    assert old.read_text() == "yesterday" + cli(SIZE).out


def test_standard_output_and_the_null_device():
    assert cli(SIZE, "-o", "-") == cli(SIZE, "-o", "/dev/stdout") == cli(SIZE)
    assert destination.is_stream(os.devnull)
    run = cli(SIZE, "-o", os.devnull)
    assert (run.code, run.out, run.err) == (0, "", "")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("missing/report.csv", "no folder"),
        ("report.csv/inner.csv", "no folder"),
        (".", "is a folder"),
        ("a" * 300 + ".csv", "too long"),
        ("report.pdf", ".xlsx"),
    ],
)
def test_a_bad_place_is_refused_before_the_input_is_read(old, name, words):
    cli("plan no-such-forecast.csv -o", old.parent / name).assert_refused("-o ", words)
    assert_untouched(old)


def test_an_unwritable_folder_is_refused_before_the_input_is_read(old, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(destination, "open", refuse, raising=False)  # root would ignore a folder's mode
    cli("plan no-such-forecast.csv -o", old).assert_refused("-o ", "Permission denied")
    assert_untouched(old)


def test_a_format_that_contradicts_the_ending_is_refused(old):
    cli(SIZE, "--format", "json", "-o", old).assert_refused("--format json", "report.csv")
    assert_untouched(old)


def test_an_input_is_not_overwritten_under_any_name(old):
    cli("plan", old, "-o", f"{old.parent}/./report.csv").assert_refused("overwrite")
    cli(SIZE, "--service", old, "-o", old).assert_refused("overwrite")
    cli(SIZE, "--config", old, "-o", old).assert_refused("overwrite")
    assert_untouched(old)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_while_writing_leaves_the_old_file_and_no_other(old, monkeypatch, number):
    def interrupted(table, file, decimal_comma):
        file.write("half a")
        signal.raise_signal(number)

    monkeypatch.setattr(text_formats, "write_csv", interrupted)
    before = signal.signal(number, signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL)
    try:
        code = cli(SIZE, "-o", old).code
    except SystemExit as exit:
        code = exit.code
    finally:
        signal.signal(number, before)
    assert code == 128 + number
    assert_untouched(old)


@pytest.mark.parametrize("ending", [".csv", ".xlsx", None])
def test_a_full_disk_gives_one_message_and_leaves_the_old_file(old, ending):
    limited = ["/bin/sh", "-c", 'ulimit -f 8; exec "$@"', "sh", *STAFFING, *LONG_TABLE.split()]
    if ending is None:
        with old.open("w") as file:
            run = process(limited, stdout=file, env=os.environ | {"PYTHONUNBUFFERED": "1"})
    else:
        old = old.rename(old.with_suffix(ending))
        run = process([*limited, "-o", old])
        assert_untouched(old)
    assert run.returncode == 2
    assert run.stderr.startswith("Error: Cannot write")
    assert run.stderr.count("\n") == 1


@pytest.mark.parametrize("format", ["csv", "table"])
def test_a_closed_pipe_ends_quietly(format):
    reader, writer = os.pipe()
    os.close(reader)
    run = process([*STAFFING, *LONG_TABLE.split(), "--format", format], stdout=writer)
    os.close(writer)
    assert (run.returncode, run.stderr) == (0, "")


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize(("windows", "code"), [(True, 0), (False, 2)])
def test_windows_calls_a_closed_pipe_an_invalid_argument(tmp_path, monkeypatch, capsys, windows, code):
    monkeypatch.setattr(destination, "_WINDOWS", windows)
    monkeypatch.setattr(text_formats, "write_csv", failing(errno.EINVAL))
    with (tmp_path / "pipe").open("w") as pipe, redirect_stdout(pipe):
        assert run_command(SIZE.split()) == code
    assert bool(capsys.readouterr().err) == bool(code)


def test_an_invalid_argument_for_a_file_is_an_error_on_windows_too(old, monkeypatch):
    monkeypatch.setattr(destination, "_WINDOWS", True)
    monkeypatch.setattr(text_formats, "write_csv", failing(errno.EINVAL))
    cli(SIZE, "-o", old).assert_refused("Cannot write")
    assert_untouched(old)


def test_a_report_that_is_open_in_excel_is_refused_before_the_work(old, monkeypatch):
    monkeypatch.setattr(destination, "_WINDOWS", True)
    monkeypatch.setattr(destination, "open", failing(errno.EACCES), raising=False)
    cli("plan no-such-forecast.csv -o", old).assert_refused("open in Excel", "Close it")
    assert_untouched(old)


@pytest.mark.parametrize(("windows", "number"), [(True, errno.EACCES), (False, errno.EBUSY)])
def test_a_report_opened_during_the_work_stays_and_the_new_one_is_kept(old, monkeypatch, windows, number):
    monkeypatch.setattr(destination, "_WINDOWS", windows)
    monkeypatch.setattr(os, "replace", failing(number))
    old.with_name("report (2).csv").write_text("this morning")
    cli(SIZE, "-o", old).assert_refused("open in Excel", "report (3).csv")
    assert {path.name: path.read_text() for path in old.parent.iterdir()} == {
        "report.csv": "yesterday",
        "report (2).csv": "this morning",
        "report (3).csv": cli(SIZE).out,
    }


def test_a_byte_order_mark_leads_csv_and_nothing_else(old):
    assert cli(SIZE, "--bom", "--decimal-comma", "-o", old).code == 0
    assert old.read_bytes() == b"\xef\xbb\xbf" + cli(SIZE, "--decimal-comma").out.encode()
    assert cli(SIZE, "--bom").out == "\ufeff" + cli(SIZE).out
    cli(SIZE, "--bom", "--format", "json").assert_refused("--bom", "only for CSV")
    cli(SIZE, "--bom", "-o", old.with_suffix(".xlsx")).assert_refused("--bom", "accents")


def test_a_document_is_revised_only_where_there_is_one_already(tmp_path):
    report = report_of(number("n", [1]))
    report.documents = {".yaml": lambda: "new\n"}
    report.revised = lambda path, fresh: f"# from {os.path.basename(path)}\r\n{fresh}"
    path = tmp_path / "centre.yaml"
    for expected in (b"new\n", b"# from centre.yaml\r\nnew\n"):
        Output(str(path), document_endings=(".yaml",)).write(report)
        assert path.read_bytes() == expected


def test_size_into_a_pipe_imports_no_report_library():
    run = process([sys.executable, "-X", "importtime", *STAFFING[1:], *SIZE.split()])
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"pydantic", "rich", "matplotlib", "jinja2", "xlsxwriter"}


@settings(max_examples=25 * FUZZ)
@given(
    name=st.text("aé .\n-", max_size=4),
    ending=st.sampled_from([".csv", ".JSON", ".md", ".xlsx", ".txt", ".yaml", "", "/"]),
    format=st.none() | st.sampled_from(["csv", "json", "table", "markdown", "xlsx", "", "pdf"]),
    comma=st.booleans(),
)
def test_any_output_flags_give_one_file_or_one_refusal(tmp_path_factory, name, ending, format, comma):
    folder = tmp_path_factory.mktemp("out")
    flags = ["--decimal-comma"] * comma + ["--format", format] * (format is not None)
    run = cli(SIZE, "-o", f"{folder}/{name}{ending}", *flags)
    if run.code:
        run.assert_refused()
    assert [path.name for path in folder.iterdir() if path.stat().st_size] == [name + ending] * (not run.code)
