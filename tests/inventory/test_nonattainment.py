import pytest

import labkit
from labkit.bundled import bundled_rows
from labkit.inventory.use_reports import counties
from tests.support import codes, message

USES = (
    "use_no,prodno,lbs_prd_used,applic_dt,county\n"
    "1,10,3680,06/15/2018,Fresno\n2,10,1000,01/15/2018,Tulare\n3,10,500,06/15/2018,Kern\n"
    "4,10,70,06/15/2018,Ventura\n5,10,9,06/15/2018,Riverside\n6,10,2,06/15/2018,Alpine\n"
)


def test_only_whole_counties_are_totalled(write):
    result = labkit.inventory_dpr(write("u.csv", USES), products=write("p.csv", "prodno,ep_percent\n10,50\n"))
    areas = {area.area: area for area in result.nonattainment_areas}
    assert set(areas) == {"San Joaquin Valley", "Ventura", "South Coast", "Southeast Desert"}
    valley = areas["San Joaquin Valley"]
    assert (valley.product_lb, valley.voc_lb, valley.voc_tons_per_day_may_oct) == pytest.approx((4680, 2340, 0.005))
    assert (valley.partial_counties, valley.partial_counties_lb, valley.partial_counties_voc_lb) == (
        ("Kern",),
        500,
        250,
    )
    assert valley.missing_counties == ("Kings", "Madera", "Merced", "San Joaquin", "Stanislaus")
    assert areas["Southeast Desert"].voc_lb is None and areas["Southeast Desert"].counties == ()
    assert "Kern" in message(result, "area-incomplete") and "Ventura" not in message(result, "area-incomplete")


def test_a_county_in_no_area(write):
    result = labkit.inventory_dpr(write("u.csv", "use_no,lbs_prd_used,county\n1,5,Alpine\n"))
    assert result.nonattainment_areas == () and "area-incomplete" not in codes(result)


def test_the_areas_touch_the_nineteen_counties_that_dpr_counts():
    rows = bundled_rows("labkit.inventory", "nonattainment_areas.csv")
    names = {name for row in rows for name in f"{row['whole_counties']};{row['partial_counties']}".split(";") if name}
    assert len(names) == 19 and names <= set(counties().values())
