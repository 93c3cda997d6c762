import openpyxl
import pytest

from meca.course.paper.class_list import read_names
from meca.errors import MecaError

NAMES = ["LE GALL Léa", "O’Neil Zoé"]
PUPILS, LINES = "LE GALL;Léa\nO’Neil;Zoé\n", "LE GALL Léa\nO’Neil Zoé\n"
LISTS = [
    "LE GALL Léa\n\n  O’Neil   Zoé",
    "LE GALL;Léa;PT\r\nO’Neil;Zoé;PT\r\n;;\r\n",
    "PT;LE GALL;Léa;lea@exemple.fr\nPT;O’Neil;Zoé;zoe@exemple.fr",
    'N°,Nom,Classe,Prénom\n1,"LE\nGALL",PT,Léa\n2,O’Neil,PT,Zoé',
    "Élève\tNote\nLE GALL Léa\t12,5\nO’Neil Zoé\t15",
    "LE GALL, Léa\nO’Neil Zoé",
    "Liste des PT\n\nNom de famille;Prénom\n" + PUPILS,
    "NOM;Prénom(s)\n" + PUPILS,
    "Nom de naissance;Prénom 1;Nom d’usage;Prénom 2\nLE GALL;Léa;X;Y\nO’Neil;Zoé;;",
    "Nom du responsable;Nom;Prénom\nX;LE GALL;Léa\nY;O’Neil;Zoé",
    "NOM_ELEVE;PRENOM_ELEVE\n" + PUPILS,
    "sep=;\nÉlèves;\nNOM;Prénom\n" + PUPILS,
    "Élèves;\n" + PUPILS,
    "Mécanique;\n" + PUPILS,
    "MP2 2026 2027\n" + LINES,
    "TD de mécanique\n\n" + LINES,
    "Nom et prénom de l’étudiant(e)\n" + LINES,
    "NOM;Prénom\n" + PUPILS + "Total;2\n",
    LINES + "2 élèves",
    "NOM;Prénom\nGroupe A;\nLE GALL;Léa\n\nNOM;Prénom\nGroupe B;\nO’Neil;Zoé",
    "1;LE GALL;Léa\n2;O’Neil;Zoé",
    "1. LE GALL Léa\n2) O’Neil Zoé",
    "NOM;Prénom;;NOM;Prénom\nLE GALL;Léa;;O’Neil;Zoé",
    "1;LE GALL;Léa;2;O’Neil;Zoé",
]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
@pytest.mark.parametrize("text", LISTS)
def test_a_class_list_is_read_as_people_save_it(text, encoding, tmp_path):
    (path := tmp_path / "classe.csv").write_bytes(text.encode(encoding))
    assert read_names(path) == NAMES


def test_numbered_teams_are_names(tmp_path):
    (path := tmp_path / "classe.txt").write_text("Binôme 1\nBinôme 2\n", "utf-8")
    assert read_names(path) == ["Binôme 1", "Binôme 2"]


def test_a_workbook_gives_its_one_list(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Export du secrétariat"])
    sheet = book.create_sheet("PT")
    for line in ["Nom;Prénom", *PUPILS.splitlines()]:
        sheet.append(line.split(";"))
    book.save(path := tmp_path / "classe.xlsx")
    assert read_names(path) == NAMES
    book.copy_worksheet(sheet).title = "MP"
    book.save(path)
    with pytest.raises(MecaError, match="« PT » et « MP »"):
        read_names(path)


@pytest.mark.parametrize(("content", "fault"), [(b"Nom\n", "aucun nom"), (b"PK\3\4\0\0ab", "CSV")])
def test_a_file_with_no_names_is_refused(content, fault, tmp_path):
    (tmp_path / "classe").write_bytes(content)
    with pytest.raises(MecaError, match=fault):
        read_names(tmp_path / "classe")
