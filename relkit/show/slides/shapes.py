"""A slide's text, tables and equations in PowerPoint's XML.

python-pptx knows no equations. A shape that has one is written twice, as PowerPoint itself does:
with the equation, and with a stand-in for the programs that cannot show it.
"""

import re
from collections.abc import Callable
from html import escape
from typing import NamedTuple

from relkit.messages import language
from relkit.show.slides import fitting
from relkit.show.slides.equations import NAMESPACE, linear, omml
from relkit.show.slides.fitting import CODE, GAP, INDENT, PADDING, Box
from relkit.show.slides.parts import Grid, Paragraph, Run

_OFFICE = "http://schemas.microsoft.com/office"
_RULE = '<a:lnB w="{}"><a:solidFill><a:srgbClr val="{}"/></a:solidFill></a:lnB>'
_NO_LINES = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # Office's plainest style of table
INSETS = 'lIns="0" tIns="0" rIns="0" bIns="0"'


def emu(points: float) -> int:
    return round(points * 12700)


def frame(box: Box) -> str:
    left, top, width, height = map(emu, box)
    return f'<a:off x="{left}" y="{top}"/><a:ext cx="{width}" cy="{height}"/>'


def either(native: str, stand_in: str) -> str:
    if native == stand_in:
        return native
    # LibreOffice claims to know a14, but drops the equations in a line of text. Asking for p14
    # as well, which came with it in Office 2010, makes it take the stand-in.
    return (
        '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
        f' xmlns:a14="{_OFFICE}/drawing/2010/main" xmlns:p14="{_OFFICE}/powerpoint/2010/main">'
        f'<mc:Choice Requires="a14 p14">{native}</mc:Choice>'
        f"<mc:Fallback>{stand_in}</mc:Fallback></mc:AlternateContent>"
    )


def text_box(number: int, name: str, box: Box, paragraphs: str, is_body: bool = False) -> str:
    kind = '<p:cNvSpPr txBox="1"/><p:nvPr/>'
    if is_body:
        kind = '<p:cNvSpPr><a:spLocks noGrp="1"/></p:cNvSpPr><p:nvPr><p:ph idx="1"/></p:nvPr>'
    return (
        f'<p:sp><p:nvSpPr><p:cNvPr id="{number}" name="{escape(name)}"/>{kind}</p:nvSpPr>'
        f'<p:spPr><a:xfrm>{frame(box)}</a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
        f'</p:spPr><p:txBody><a:bodyPr wrap="square" {INSETS}><a:noAutofit/></a:bodyPr>'
        f"<a:lstStyle/>{paragraphs}</p:txBody></p:sp>"
    )


def _size(size: float) -> str:
    return f' sz="{max(100, int(size * 2) * 50)}"' if size else ""


def _math(latex: str, size: float) -> str:
    font = f'<a:rPr{_size(size)}><a:latin typeface="Cambria Math"/></a:rPr>'
    return omml(latex).replace("<m:t ", font + "<m:t ")


def displayed(latex: str, size: float) -> str:
    return (
        f'<a:p><a:pPr algn="ctr"/><a14:m><m:oMathPara xmlns:m="{NAMESPACE}"><m:oMathParaPr>'
        f'<m:jc m:val="centerGroup"/></m:oMathParaPr>{_math(latex, size)}</m:oMathPara></a14:m>'
        f"<a:endParaRPr{_size(size)}/></a:p>"
    )


class Pen(NamedTuple):
    """Writes text. A size of 0 leaves the size to the slide's layout."""

    size: float
    is_native: bool
    link: Callable[[str], str]  # from an address to the slide's name for it

    def runs(self, runs: list[Run]) -> str:
        return "".join(map(self._run, runs))

    def _run(self, run: Run) -> str:
        if run.equation and self.is_native:
            return f"<a14:m>{_math(run.equation.latex, self.size)}</a14:m>"
        if run.equation:
            pieces = linear(run.equation.latex)
            return self.runs([Run(x, run.bold, italic, level=at) for x, at, italic in pieces])
        style = f'lang="{language()}"{_size(self.size * (CODE if run.code else 1))}'
        style += ' b="1"' * run.bold + ' i="1"' * run.italic + ' u="sng"' * run.underlined
        style += ' strike="sngStrike"' * run.struck
        style += f' baseline="{30000 if run.level > 0 else -25000}"' * bool(run.level)
        more = '<a:latin typeface="Courier New"/>' * run.code
        more += f'<a:hlinkClick r:id="{self.link(run.link)}"/>' if run.link else ""
        look = f"<a:rPr {style}>{more}</a:rPr>"
        return "".join(
            f"<a:br>{look}</a:br>" if x == "\n" else f"<a:r>{look}<a:t>{escape(x)}</a:t></a:r>"
            for x in re.findall(r"\n|.+", run.text)
        )

    def paragraph(self, paragraph: Paragraph, is_first: bool = False) -> str:
        depth, indent = min(paragraph.depth, 5), emu(INDENT * (self.size or 12))
        gap = 0 if is_first or paragraph.is_tight else round(100 * GAP * self.size)
        mark = "<a:buNone/>"
        if paragraph.mark is not None:
            start = min(max(paragraph.start, 1), 32767)
            numbered = f'<a:buAutoNum type="arabicPeriod" startAt="{start}"/>'
            mark = numbered if paragraph.mark else '<a:buChar char="•"/>'
        return (
            f'<a:p><a:pPr marL="{depth * indent}" lvl="{max(depth - 1, 0)}" '
            f'indent="{-indent * (paragraph.mark is not None)}">'
            f'<a:spcBef><a:spcPts val="{gap}"/></a:spcBef>{mark}</a:pPr>{self.runs(paragraph.runs)}'
            + f"<a:endParaRPr{_size(self.size)}/>" * (not paragraph.runs)
            + "</a:p>"
        )

    def table(self, number: int, name: str, box: Box, grid: Grid) -> str:
        pen = self._replace(size=fitting.table_size(grid, self.size, box.width + 0.01))
        widths = fitting.columns(grid, pen.size, box.width + 0.01)
        heights = fitting.rows(grid, pen.size, box.width + 0.01)
        columns = "".join(f'<a:gridCol w="{emu(width)}"/>' for width in widths)
        rows = "".join(
            f'<a:tr h="{emu(height)}">{"".join(pen.cell(x, i == 0) for x in row)}</a:tr>'
            for i, (row, height) in enumerate(zip(grid.rows, heights, strict=True))
        )
        return (
            f'<p:graphicFrame><p:nvGraphicFramePr><p:cNvPr id="{number}" name="{escape(name)}"/>'
            f"<p:cNvGraphicFramePr/><p:nvPr/></p:nvGraphicFramePr><p:xfrm>{frame(box)}</p:xfrm>"
            '<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/table">'
            f'<a:tbl><a:tblPr firstRow="1"><a:tableStyleId>{_NO_LINES}</a:tableStyleId></a:tblPr>'
            f"<a:tblGrid>{columns}</a:tblGrid>{rows}</a:tbl></a:graphicData></a:graphic>"
            "</p:graphicFrame>"
        )

    def cell(self, runs: list[Run], is_header: bool) -> str:
        side, top = emu(PADDING * self.size), emu(PADDING * self.size / 2)
        rule = _RULE.format(15875, "222222") if is_header else _RULE.format(6350, "CCCCCC")
        return (
            f"<a:tc><a:txBody><a:bodyPr/><a:lstStyle/>{self.paragraph(Paragraph(runs), True)}"
            f'</a:txBody><a:tcPr marL="{side}" marR="{side}" marT="{top}" marB="{top}" '
            f'anchor="ctr">{rule}</a:tcPr></a:tc>'
        )
