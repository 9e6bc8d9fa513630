"""The ways a number, a date or a missing value is written.

The patterns are matched against a cell's shape, which is its text with every digit as 9. A million cells have only
a few shapes, so the work done in Python does not grow with the file.
"""

from __future__ import annotations

import re
from functools import lru_cache

from tsnb.data.parsing.words import month_number

EMPTY, MISSING, NUMBER, DATE, TEXT = range(5)
NINES = str.maketrans("012345678", "9" * 9)

_MISSING = re.compile(
    r"[.:*?_–—−…-]+(?: ?[a-z]{1,3})?(?<![.*?_–—−…-][a-z]{2})"
    r"|[(\[<]?(?:n[./ ]?[adc]\.?|nan|nat|null|none|nil|missing)[)\]>]?"
    r"|#¡?(?:[^\W\d]|[/9 ])+[!?]?|k\. ?a\.|no data|not available|\[[a-z]\]|\(x\)",
    re.IGNORECASE,
)
_CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|SEK|NOK|DKK|PLN|BRL"
_MONEY = rf"(?:[A-Z]{{0,2}}\$|[€£¥₹₩₽₺₪¢]|(?:{_CODES})\b|kr\.?|zł|Kč|Rs\.?)"
_NOTE = r" ?(?:\([A-Za-z, ]{1,5}\)|\[[\w ,]{1,10}\]|[*†‡¹²³]+)"
# Few letters may touch the digits, so that the slip 12O or 1l is reported and not read as a flagged 12 or 1.
_NUMBER = re.compile(
    rf"(?:{_MONEY} ?)?(?P<open>\()?(?P<sign>[-+−–‒])? ?(?:{_MONEY} ?)?"
    r"(?P<digits>(?:\d(?:[\d.,]|[ '’](?=\d{3}))*|[.,]\d+)(?:[eE][-+]?\d+)?)"
    rf"(?P<after>-)?(?P<percent> ?%)?(?: ?{_MONEY})?"
    r"(?P<letters> ?(?:[KMBT]|bn|mn|Mio\.?|Mrd\.?)|[kmbpersfA-FPR]| [a-z]{1,3}| [A-Z])?"
    rf"(?(open)\))(?P<late> ?%| ?{_MONEY})?(?P<note>{_NOTE})?",
    re.ASCII,
)
_DIGITS = {
    mark: re.compile(
        rf"(?:\d*|\d{{1,3}}(?:[{group} '’]\d{{3}})+|\d\d?(?:{group}\d\d)+{group}\d{{3}})(?:{point}\d*)?(?:[eE].*)?"
    )
    for mark, point, group in ((".", r"\.", ","), (",", ",", r"\."))
}

_Y, _YY, _GAP = r"(?P<y>\d{4})", r"'?(?P<y>\d{4}|\d\d)", r"[-/._: ]{0,3}"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_UNTIL = r"(?: ?[-–/] ?| to )(?P<until>[^\W\d_]{3,10})\.?"
_D = r"(?P<d>\d\d?)(?:st|nd|rd|th|er|\.)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_CLOCK = (
    r"(?P<H>\d\d?)(?::?(?P<M>\d\d)(?::?(?P<S>\d\d)(?:[.,](?P<f>\d{1,6})\d*)?)?|(?= ?[ap]m))(?: ?(?P<noon>[ap])m)?"
    r" ?(?:(?P<utc>z|utc|gmt)?(?:(?P<east>[-+])(?P<oh>\d\d):?(?P<om>\d\d)?)?|[ecmp][sd]?t|ces?t|bst)"
)
_TIME = rf"(?:(?:t|,? +|[_:]){_CLOCK})?"
_ROMAN = r"(?P<roman>iv|i{1,3})"
_NTH_QUARTER = r"(?P<q>\d)(?:st|nd|rd|th|er?|\.?[º°]|\.)? ?(?:q|qtr|quarter|quartal|t|trim|trimestre)"
_DATES = [
    (family, re.compile(rf"(?:{pattern})(?:{_NOTE}| [pre])?", re.IGNORECASE))
    for family, pattern in (
        ("day", rf"{_WEEKDAY}{_Y}[-/. m年년] ?(?P<m>\d\d?)[-/. d月월] ?(?P<d>\d\d?)[.日일]?{_TIME}"),
        ("day", rf"{_WEEKDAY}(?P<a>\d\d?)(?:[-/.]|\. )(?P<b>\d\d?)(?:[-/.]|\. ){_YY}{_TIME}"),
        ("day", rf"{_WEEKDAY}{_D}[-/ ]?(?:de )?{_NAME}[-/, ]{{0,2}}(?:de )?{_YY}{_TIME}"),
        ("day", rf"{_WEEKDAY}{_NAME}[-/ ]{{0,2}}{_D}[-/, ]{{1,2}}{_YY}{_TIME}"),
        ("day", rf"{_Y}[-/ ]?{_NAME}[-/ ]?{_D}{_TIME}"),
        ("day", rf"{_Y}(?P<m>\d\d)(?P<d>\d\d)[t ]{_CLOCK}"),
        ("month", rf"{_Y}{_GAP}mm?(?P<m>\d\d?)"),
        ("month", rf"{_Y}年(?P<m>\d\d?)月"),
        ("month", rf"{_Y}(?:[-–/:_]| - )(?P<n>\d\d?)"),
        ("month", rf"(?P<n>\d\d?)[-/]{_Y}"),
        ("month", rf"{_NAME}(?:,| de)?{_GAP}{_YY}"),
        ("month", rf"{_NAME}{_UNTIL},?{_GAP}{_YY}"),
        ("month", rf"{_Y}{_GAP}{_NAME}{_UNTIL}"),
        ("month", rf"{_Y}{_GAP}{_NAME}"),
        ("month", rf"(?P<y>\d\d)-{_NAME}"),
        ("quarter", rf"{_YY}{_GAP}(?:q|qtr|quarter|t|k) ?(?P<q>\d\d?)"),
        ("quarter", rf"{_Y}{_GAP}{_NTH_QUARTER}"),
        ("quarter", rf"(?:q|qtr|quarter|t) ?(?P<q>\d){_GAP}{_YY}"),
        ("quarter", rf"{_NTH_QUARTER}(?: de)?{_GAP}{_YY}"),
        ("quarter", rf"{_Y}{_GAP}{_ROMAN}"),
        ("quarter", rf"{_ROMAN}{_GAP}{_Y}"),
        ("half", rf"{_Y}{_GAP}[hs](?P<half>\d\d?)"),
        ("half", rf"[hs](?P<half>\d){_GAP}{_Y}"),
        ("week", rf"{_Y}{_GAP}(?P<week>w)(?P<w>\d\d?)"),
        ("year", rf"(?:yr|fy|cy|x) ?{_Y}"),
        ("year", rf"{_Y}(?: \[yr\d{{4}}\]|年|[-/]\d{{4}}|[- ]a\d\d?)"),
    )
]
_RANGE = re.compile(r"(.{6,}?)(?: [-–] | to |/)(.{6,})")
_YEAR = re.compile(rf"{_Y}(?:{_NOTE}| ?[pre])?", re.IGNORECASE)
# Letters and digits take turns more often in an identifier than in any date, and each has a shape of its own.
_JUMBLE = re.compile(r"(?:9[A-Za-z]+(?=9).*?){4}")
_TIME_OF_DAY = re.compile(rf"(?=\d\d?:){_CLOCK}", re.IGNORECASE)


@lru_cache(maxsize=4096)
def kind(shape: str) -> int:
    """Whether cells of this shape are EMPTY, MISSING, a NUMBER, a DATE or TEXT."""
    if not shape:
        return EMPTY
    if len(shape) > 60:
        return TEXT
    if "9" in shape and not _JUMBLE.search(shape):
        number = decimal_marks(shape)
        # A bare year is as likely to be an amount; its column decides.
        if date_form(shape) and not (number and _YEAR.fullmatch(shape) and "[" not in shape):
            return DATE
        if number:
            return NUMBER
    return MISSING if _MISSING.fullmatch(shape) else TEXT


def kind_of(text: str) -> int:
    """The kind of one cell."""
    return kind(text.strip().translate(NINES))


def number_form(shape: str) -> re.Match[str] | None:
    """Where the sign, digits, percent sign and letters of a number lie."""
    return _NUMBER.fullmatch(shape)


def decimal_marks(shape: str) -> str:
    """The decimal marks under which this shape is a number: ".", ",", both or neither."""
    form = number_form(shape)
    return "".join(mark for mark, digits in _DIGITS.items() if form and digits.fullmatch(form["digits"]))


def date_form(shape: str) -> tuple[str, re.Match[str]] | None:
    """The period that a date of this shape names ("day", "month", "year"...), and where its fields lie."""
    for family, pattern in _DATES:
        form = pattern.fullmatch(shape)
        if form and all(month_number(form[group]) for group in ("name", "until") if group in pattern.groupindex):
            return family, form
    # A period written as its first and last dates is dated by the first.
    if (ends := _RANGE.fullmatch(shape)) and date_form(ends[2]) and (first := date_form(ends[1])):
        return first
    form = _YEAR.fullmatch(shape)
    return ("year", form) if form else None


def is_time_of_day(text: str) -> bool:
    """Whether the text is a time with no date, such as 09:30."""
    return bool(_TIME_OF_DAY.fullmatch(text))
