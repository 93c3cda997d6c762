import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from meca.balancing import read_measurements
from meca.balancing.files import loading
from meca.errors import MecaError

pytestmark = pytest.mark.filterwarnings("error::meca.errors.MecaWarning")
CSV = "Time (s),A (N),B (N)\n0,3.51,1.68\n0.005,1.13,1.95\n0.01,-1.92,1.08\n0.015,-3.84,-0.43\n"
EVENTS = "event,experiment time,system time\nSTART,0,1.6e9\nPAUSE,0.02,1.6e9\n"
XLS = (Path(__file__).parents[1] / "data" / "made_up.xls").read_bytes()


def archive(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, content in files.items():
            bundle.writestr(name, content)
    return file.getvalue()


def xlsx(**cells):
    book = openpyxl.Workbook()
    for rank, line in enumerate(CSV.splitlines()):
        book.active.append([float(cell) if rank else cell for cell in line.split(",")])
    for address, value in cells.items():
        book.active[address] = value
    book.create_sheet("Vide")
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(last='<table:table-cell table:number-columns-repeated="1024"/>'):
    def cell(text):
        kind = '"string"' if "(" in text else f'"float" office:value="{text}"'
        return (
            f"<table:table-cell office:value-type={kind}><text:p>{text}</text:p></table:table-cell>"
        )

    rows = ("".join(map(cell, line.split(","))) for line in CSV.splitlines())
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    body += f'<table:table-row table:number-rows-repeated="1048000">{last}</table:table-row>'
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<office:spreadsheet><table:table table:name="Un">{body}</table:table>'
            "</office:spreadsheet>",
        }
    )


def read(data, **options):
    return read_measurements(data, speed=157, **options)


GOOD = {
    "xls": XLS,
    "xlsx": xlsx(),
    "xlsx with sums": xlsx(E2=1.7, F2=0.8, E1="moitié"),
    "ods": ods(),
    "zip": archive({"Raw Data.csv": CSV, "meta/time.csv": EVENTS}),
    "zip of a folder": archive(
        {
            "essai/": "",
            "essai/a.csv": CSV.encode("utf-16"),
            "essai/meta/time.csv": EVENTS,
            "essai/lisez-moi.txt": "Rien à signaler",
            "essai/photo.png": b"\x89PNG\0\0" + bytes(range(256)),
            "__MACOSX/essai/._a.csv": CSV,
        }
    ),
    "zip of a workbook": archive({"a.xls": XLS}),
}


@pytest.mark.parametrize("form", GOOD)
def test_the_one_table_of_measurements_is_read(form):
    readings = read(GOOD[form])
    assert readings.time.tolist() == [0, 0.005, 0.01, 0.015]
    assert {name: values[0] for name, values in readings.channels.items()} == {"A": 3.51, "B": 1.68}
    assert readings.understood[0][0] == "Feuille lue"


def test_among_several_tables_the_user_chooses():
    data = archive({"Un.csv": CSV, "Deux.csv": CSV.replace("3.51", "7"), "meta/time.csv": EVENTS})
    with pytest.raises(MecaError, match="« Un.csv » et « Deux.csv ». Choisissez"):
        read(data)
    assert read(data, sheet="Deux.csv")["A"][0] == 7 == read(data, sheet="Deux")["A"][0]


FAR = '<table:table-cell table:number-columns-repeated="999" office:value="1"/>'
BAD = {
    "s’étend sur 1048576 lignes et 16384 colonnes": xlsx(XFD1048576=1),
    "s’étend sur 1048005 lignes et 999 colonnes": ods(FAR),
    "aucun tableau": archive({"a.zip": archive({"a.csv": CSV})}),
    "plus de 256 colonnes": archive({"a.csv": ("1;" * 300 + "\n") * 3}),
    "plus de 1000 fichiers": archive(dict.fromkeys(map(str, range(1001)), "")),
    "abîmé": XLS[:2000],
}


@pytest.mark.parametrize("message", BAD)
def test_bad_containers(message):
    with pytest.raises(MecaError, match=message):
        read(BAD[message])


def test_the_size_limit_is_shared_by_all_that_an_archive_holds(monkeypatch):
    monkeypatch.setattr(loading, "MAX_BYTES", 100_000)
    book = xlsx(**{"H1": "x" * 30_000})
    assert len(read(archive({"a.xlsx": book}))) == 4
    with pytest.raises(MecaError, match="décompressé.*limite"):
        read(archive(dict.fromkeys(["a.xlsx", "b.xlsx", "c.xlsx"], book)))
