"""The page of open gaps, against the certificates that it rests on."""

import re
from fractions import Fraction

import pytest
from support import ROOT

import boundlab

PAGE = (ROOT / "docs" / "open-gaps.md").read_text()
#: Each certificate's name, its ratio as the page gives it, and the words that its theorem must have.
LISTED = re.findall(r"(?m)^\| \[([\w-]+)\]\(\.\./lps/gaps/\1\.json\.gz\) \| ([\d./]+) \| ([^|]+) \|", PAGE)


def test_the_page_lists_the_folder():
    stored = sorted(path.name.removesuffix(".json.gz") for path in (ROOT / "lps" / "gaps").iterdir())
    assert stored and sorted(name for name, *_ in LISTED) == stored


@pytest.mark.parametrize("name, shown, words", LISTED, ids=[name for name, *_ in LISTED])
def test_a_certificate_proves_what_the_page_says(name, shown, words):
    result = boundlab.check_file(ROOT / "lps" / "gaps" / f"{name}.json.gz")
    assert result.valid and all(part in result.statement for part in words.split("; ")), result
    if name.startswith("algorithm"):
        # A narrower class would be a weaker theorem with the same words in it.
        assert result.statement.partition("unweighted ")[2].split(";")[0] == words.split("; ")[1]
    value = Fraction(re.search(r"(?:at least|above) ~?([\d./]+)", result.statement)[1])
    # A decimal on the page is rounded to the safe side.
    slack = value - Fraction(shown) if name.startswith("algorithm") else Fraction(shown) - value
    assert 0 <= slack < Fraction(1, 10**6)
    assert f"| {shown} |" in PAGE[: PAGE.index("## The certificates")].replace("**", "")
