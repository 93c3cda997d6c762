import pytest
from hypothesis import given, settings, strategies as st
from nbformat.v4 import new_code_cell, new_output

from meca.course import markup
from meca.course.tokens import tokens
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
        ("3 $ <details>$x$</details>b", "3 $ b"),
        ("<div>a ` b\n<details>`x`</details>", "<div>a ` b\n"),
        ("<details <summary>R</summary>\n\nx\n\n</details>b", "b"),
        ("a\r\n\r\n<!-- never closed\r\n\r\nx", "a\r\n\r\n"),
        ("- a\n\n    <details>x</details>", "- a\n\n    "),
        ("a\n\n    <details>", "a\n\n    <details>"),
        ("> ~~~\n> <details>\n> ~~~", "> ~~~\n> <details>\n> ~~~"),
        ("write `<details>` here", "write `<details>` here"),
        ("```html\n<details>x</details>\n```", "```html\n<details>x</details>\n```"),
    ],
)
def test_what_is_folded_or_hidden_is_removed(text, left):
    assert markup.without_answers(text) == left


SIGNS = [*"a$`[]()!<>\\*&#\n\r\t\0 ", "\n\n", "- ", "```", "<p>", "<!--", "-->", "[a](b)", "[a]: b"]


@settings(deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(SIGNS), max_size=30).map("".join))
def test_tokens_lose_no_character(text):
    assert "".join(token.source for token in tokens(text)) == text


def test_unfolding_opens_each_block_once():
    text = "<details><details open>\n\n`<details>`"
    assert markup.unfolded(text) == "<details open><details open>\n\n`<details>`"


def test_only_links_to_neighbouring_notebooks_go():
    kept = " [b](https://example.org/b.ipynb) [c](#c) $[I](u)$"
    assert markup.without_notebook_links("[a](../a.ipynb#Titre)" + kept) == "a" + kept
    assert markup.without_notebook_links('[$[I]$ *b*](<a (1).ipynb> "Titre")') == "$[I]$ *b*"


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
        ('Un <img class="ecran" src="a.gif"> deux.', "Un deux."),
        ('<span class="grand-ecran">a</span>', '<span class="grand-ecran">a</span>'),
    ],
)
def test_an_authors_marks_choose_what_is_printed(text, left):
    assert markup.as_marked(text) == left


def test_a_mark_left_open_is_reported():
    with pytest.warns(MecaWarning, match="Ajoutez </span>"):
        assert markup.as_marked('Un.<span class="ecran">Deux.') == "Un."
