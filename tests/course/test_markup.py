import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from meca.course import markup
from meca.errors import MecaWarning


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("a<details>x</details>b<details>y</details>c", "abc"),
        ("a<details>x<details>y</details>z</details>b", "ab"),
        ('a<DETAILS open\nclass="k">x</Details >b', "ab"),
        ("a<details>never closed", "a"),
        ("a<!-- 42 -->b</details>c", "abc"),
        ("a<details>\n```\n</details>\n```\nx</details>b", "ab"),
        ("a ` stray\n<details>x `y`</details>b", "a ` stray\nb"),
        ("write `<details>` here", "write `<details>` here"),
        ("```html\n<details>x</details>\n```", "```html\n<details>x</details>\n```"),
    ],
)
def test_what_is_folded_or_hidden_is_removed(text, left):
    assert markup.without_answers(text) == left


def test_unfolding_opens_each_block_once():
    text = "<details><details open>`<details>`"
    assert markup.unfolded(text) == "<details open><details open>`<details>`"


def test_only_links_to_neighbouring_notebooks_go():
    kept = " [b](https://example.org/b.ipynb) [c](#c) $[I](u)$"
    assert markup.without_notebook_links("[a](../a.ipynb#Titre)" + kept) == "a" + kept


def test_a_cell_carries_the_pictures_that_it_shows_and_no_others(tmp_path):
    (tmp_path / "mon schéma.png").write_bytes(b"abc")
    cell = new_markdown_cell(
        '![a](mon%20schéma.png) <img width="9" src="mon schéma.png"> ![b](attachment:b.png)',
        attachments={"b.png": {"image/png": "Qg=="}, "secret.png": {"image/png": "Uw=="}},
    )
    markup.attach_pictures(cell, tmp_path)
    assert [picture["image/png"] for picture in cell.attachments.values()] == [
        "YWJj",
        "YWJj",
        "Qg==",
    ]
    assert all(f"attachment:{name}" in cell.source for name in cell.attachments)


@pytest.mark.parametrize("address", ["absent.png", "attachment:a.png", "https://example.org/a.png"])
def test_a_picture_that_cannot_be_carried_is_reported(tmp_path, address):
    with pytest.warns(MecaWarning, match="manquera"):
        markup.attach_pictures(new_markdown_cell(f"![a]({address})"), tmp_path)


def test_printed_text_stays_text():
    cell = new_code_cell(outputs=[new_output("stream", text="```\n<b>$x$")])
    assert markup.frozen(cell, code=False).source == "````\n```\n<b>$x$\n````"


def test_a_picture_keeps_its_description_and_width():
    about = {"image/png": {"alt": 'Le "rotor"', "width": 300}}
    cell = new_code_cell(
        "secret", outputs=[new_output("display_data", {"image/png": "AA\n"}, metadata=about)]
    )
    frozen = markup.frozen(cell, code=False)
    assert frozen.source == '<p><img src="attachment:0" alt="Le &quot;rotor&quot;" width="300"></p>'
    assert frozen.attachments == {"0": {"image/png": "AA"}}


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ('Un. <span class="ecran">Tirez <span>$a<b$</span>.</span> Deux.', "Un. Deux."),
        ("Un <SPAN id=a class='x ecran'>vite</SPAN>.", "Un."),
        ('Un.\n\n<div class="ecran">\n\nA.\n\n<div>B</div>\n</div>\n\nDeux.', "Un.\n\n\nDeux."),
        ('- un\n- <span class="ecran">deux</span>\n- trois', "- un\n- trois"),
        ('<span class="ecran">Ici, notez</span><!-- papier : Notez --> $x$.', "Notez $x$."),
        ('`<span class="ecran">a</span>`', '`<span class="ecran">a</span>`'),
        ('<span class="grand-ecran">a</span>', '<span class="grand-ecran">a</span>'),
    ],
)
def test_an_authors_marks_choose_what_is_printed(text, left):
    assert markup.as_marked(text) == left


def test_a_mark_left_open_is_reported():
    with pytest.warns(MecaWarning, match="Ajoutez </span>"):
        assert markup.as_marked('Un.<span class="ecran">Deux.') == "Un."
