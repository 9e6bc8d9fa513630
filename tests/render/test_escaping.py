import io
from html.parser import HTMLParser

import pytest

from tsnb.render import maths
from tsnb.render.blocks import Beside, Chart, Equation, Facts, Heading, Report, Table, Text, Verbatim
from tsnb.render.canvas import label, legend, new_figure
from tsnb.render.escape import for_csv, for_latex
from tsnb.render.html import to_html
from tsnb.render.latex import to_latex
from tsnb.render.picture import Picture, to_picture
from tsnb.render.text import to_text

NAME = "<img src=x onerror=\"a('b')\"> & $x^$ \\bad{ 50%_#"


def everywhere(text):
    table = Table([text], [[text]])
    blocks = [Text(text), Heading(text), Equation(maths.lagged(text)), Beside([table, Facts([(text, text)])])]
    return Report(text, text, [*blocks, Verbatim(text), Chart(new_figure, text)])


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, [name for name, _ in attributes]))

    def handle_data(self, data):
        self.texts.append(data)


def page(text):
    return Page(to_html(everywhere(text), lambda chart: Picture(b"", 1, 1)))


def test_a_name_adds_no_element_or_attribute_to_html_and_reads_back_unchanged():
    odd, plain = page(NAME), page("plain")
    assert [tag for tag in odd.tags if tag != ("span", [])] == plain.tags
    assert "".join(odd.texts).count(NAME) == "".join(plain.texts).count("plain") == 10


def test_no_html_text_node_holds_a_pair_of_dollars():
    assert max(text.count("$") for text in page("US$ and AU$").texts) == 1


def test_html_has_a_true_minus_for_numbers_but_not_in_dates_or_code():
    html = to_html(Report("", "", [Text("-0.5 on 2020-01-02, with d=-1 and {'ar1': -2}")]))
    assert "−0.5 on 2020-01-02, with d=-1 and {'ar1': -2}" in html


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("S&P_500 (%) #1 $", r"S\&P\_500 (\%) \#1 \$"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("a^^5c~", r"a\textasciicircum{}\textasciicircum{}5c\textasciitilde{}"),
        ("[1]", "{[}1{]}"),
        ("a\r\n\nb", "a   b"),
        ("χ² δ₁ <", r"\ensuremath{\chi}\textsuperscript{2} \ensuremath{\delta}\textsubscript{1} \ensuremath{<}"),
    ],
)
def test_latex_text_is_escaped(text, latex):
    assert for_latex(text) == latex


def test_a_name_leaves_latex_balanced():
    latex = to_latex(everywhere(NAME).blocks)
    for escaped in (r"\\", r"\{", r"\}", r"\%", r"\$", r"\#"):
        latex = latex.replace(escaped, "")
    assert latex.count("{") == latex.count("}")
    assert not {"%", "$", "#"} & set(latex) and r"\bad" not in latex


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [NAME, r"\$a\$", "_hidden", "two\nlines\x07", "日経平均", "long " * 200])
def test_any_name_can_be_drawn_without_a_warning(name):
    figure, axes = new_figure("ab")
    (line,) = axes["a"].plot([0, 1])
    label(axes["a"], name)
    legend(axes["a"], [(line, name)])
    assert to_picture(figure).png.startswith(b"\x89PNG")
    assert len(axes["a"].get_legend().get_texts()) == 1
    assert axes["a"].get_position().width > 0.3


def test_dollars_in_a_chart_are_drawn_as_dollars():
    from matplotlib import rc_context

    figure, axes = new_figure()
    label(axes["a"], "US$ per AU$")
    svg = io.StringIO()
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg, format="svg")
    assert ">US$ per AU$<" in svg.getvalue()


@pytest.mark.parametrize("cell", ["=1+1", "+1", "-x", "@SUM(A1)", "\tx", "\r=1", "  =1", "＝1"])
def test_a_csv_cell_that_starts_like_a_formula_is_quoted(cell):
    assert for_csv(cell) == f"'{cell}"


@pytest.mark.parametrize("cell", ["", "price", "a=b", "2020-01-02"])
def test_other_csv_cells_are_left_alone(cell):
    assert for_csv(cell) == cell


def test_a_name_cannot_steer_the_terminal():
    text = to_text(everywhere("a\x1b[2J\rb"))
    assert "\x1b" not in text and "\r" not in text
