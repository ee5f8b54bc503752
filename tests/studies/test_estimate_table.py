"""run/estimate, on a few cases that need no plugin."""
import re

from test_speed_scripts import script


def test_the_page_has_the_ratios_that_the_script_measures(catmood):
    script(catmood, "estimate", "--quick", "gallery", "smooth")
    written, kept = (page.read_text(encoding="utf-8") for page in (
        catmood.folder / "out" / "estimate.md", catmood.root / "docs" / "estimate.md"))
    assert written.partition("## Measured")[0] == kept.partition("## Measured")[0]
    row = re.compile(r"^\| ([^|]+) \| \w+ \| (\d+), .* \| ([\d.]+), ([\d.]+) \|.*\|$", re.M)
    published = {found[:2]: found[2:] for found in row.findall(kept)}
    measured = row.findall(written)
    assert len(measured) == 4
    for name, cells, *ratios in measured:
        for ratio, wanted in zip(ratios, published[name, cells]):
            assert 1 / 3 < float(ratio) < 3 and abs(float(ratio) / float(wanted) - 1) < 0.3, name


def test_no_published_ratio_is_below_a_third_and_nine_in_ten_are_within_three(catmood):
    page = (catmood.root / "docs" / "estimate.md").read_text(encoding="utf-8")
    runs, within, _, below = map(int, re.search(r"^\| All \|(.*)\|.*\|$", page, re.M)[1].split("|"))
    assert below == 0 and within >= 0.9 * runs > 300
