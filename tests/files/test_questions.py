"""What is assumed is noted, and what is in doubt is asked."""

import io
import zipfile

import openpyxl
import pytest
from pytest import approx

from solver import InputError, read_instance
from solver.files.reading import parse_instance
from solver.files.tables.cells import clock, split_range
from tests.files.forms import lines, xlsx

SHOPS = """id,name,lat,lon,demand,from,to
D,Base,35.00,135.70,0,8:00,18:00
a,First,35.01,135.70,4,9:00,10:00
b,Second,35.00,135.71,5,,
"""


def read(content, **options):
    data = content if isinstance(content, bytes) else content.encode()
    return parse_instance(data, "file", **{"capacity": 10, **options})


def test_degrees_speed_detour_blank_windows_and_notes():
    instance = read(SHOPS, speed=30, detour=1.5)
    # A hundredth of a degree of latitude is 1.112 km.
    assert instance.distance[0, 1] == approx(1.5 * 1.11195, rel=1e-5)
    assert instance.travel_time[0, 1] == approx(2 * instance.distance[0, 1])
    assert instance.units.window(instance.customers[1]) == "08:00–18:00"
    notes = " ".join(instance.notes)
    assert "The depot is line 2" in notes
    assert "no service time column" in notes


@pytest.mark.parametrize(
    ("old", "new", "message", "answer"),
    [
        (
            "lat,lon",
            "y,x",
            "look like longitude and latitude.*--coordinates",
            {"coordinates": "degrees"},
        ),
        ("lat,lon", "lon,lat", "look swapped.*--coordinates", {"coordinates": "swapped"}),
        ("135.70,0", "135.70,1", "No row is marked as the depot.*--depot", {"depot": "Base"}),
        (
            "b,Second",
            "a,Second",
            r"duplicate ids: 'a' \(line 3, 4\).*--renumber",
            {"renumber": True},
        ),
        (
            "5,,\n",
            "5,,\nc,Third,,,1,,\n",
            r"line 5 \(id c\).*--skip-incomplete",
            {"skip_incomplete": True},
        ),
        ("id,name,lat,lon", "id,name,p,q", "--columns", {"columns": "latitude=p,longitude=4"}),
        ("9:00,10:00", "9,10", "hours.*--time-unit", {"time_unit": "hours"}),
    ],
)
def test_each_question_names_a_flag_that_settles_it(old, new, message, answer):
    doubtful = SHOPS.replace(old, new)
    with pytest.raises(InputError, match=message):
        read(doubtful)
    settled = read(doubtful, **answer)
    assert settled.total_demand == 9
    assert (settled.travel_time == read(SHOPS).travel_time).all()


def test_a_comma_is_decimal_or_thousands_only_on_evidence():
    doubtful = 'x,y,demand\n0,0,0\n1,1,"4,000"\n'
    with pytest.raises(InputError, match=r"Line 3, demand.*decimals or thousands.*--decimal"):
        read(doubtful)
    assert read(doubtful, decimal="comma").total_demand == 4
    assert read(doubtful + "2,2,0.5\n").total_demand == 4000.5
    assert read(doubtful + '2,2,"0,5"\n').total_demand == 4.5


def test_an_unquoted_comma_does_not_shift_a_row():
    with pytest.raises(InputError, match="Line 4 has 4 values, where the others have 3"):
        read("x,y,demand\n0,0,0\n1,1,4\n2,5,2,7\n")


def test_all_faults_come_at_once():
    damaged = (
        SHOPS.replace("9:00", "soon").replace(",5,", ",-5,").replace("35.01,135.70", "135.70,35.01")
    )
    with pytest.raises(InputError) as caught:
        read(damaged, capacity=None)
    assert len(caught.value.faults) == 4


def test_seven_bare_columns_in_another_order_are_not_guessed():
    service_first = "1 4 4 10 7 50 60\n2 5 5 10 3 70 80\n3 6 6 10 9 10 20\n0 3 3 0 0 0 230\n"
    with pytest.raises(InputError, match="--columns"):
        read(service_first)
    assert read(service_first, columns="id,x,y,service,demand,opens,closes").total_demand == 19


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("9:30", 570),
        ("9:30 PM", 1290),
        ("12:05 a.m.", 5),
        ("9h30", 570),
        ("午後1時30分", 810),
        ("25:00", 1500),
    ],
)
def test_clock_times(text, minutes):
    assert clock(text).minutes == minutes


@pytest.mark.parametrize(
    "text", ["13:00-15:00", "1:00 – 3:00 PM", "13:00〜15:00", "13-15 Uhr", "13h à 15h"]
)
def test_windows_in_one_cell(text):
    assert [clock(end).minutes for end in split_range(text)] == [780, 900]


def test_windows_past_midnight():
    night = (
        SHOPS.replace("8:00,18:00", "22:00,6:00")
        .replace("9:00,10:00", "23:30,0:30")
        .replace("5,,", "5,1:00,2:00")
    )
    assert [(site.opens, site.closes) for site in read(night).sites] == [
        (1320, 1800),
        (1410, 1470),
        (1500, 1560),
    ]


def test_both_coordinates_in_one_cell_and_a_depot_added_by_position():
    instance = read(
        'shop,where\nA,"-6.7513, 108.5398"\nB,"-6.2405,106.6497"\n', depot_at="-6.2,106.8"
    )
    assert [(site.y, site.x) for site in instance.sites] == [
        (-6.2, 106.8),
        (-6.7513, 108.5398),
        (-6.2405, 106.6497),
    ]


def test_a_doubled_header_and_the_acceptable_window():
    header = "节点编号,X坐标,Y坐标,需求量,时间窗,时间窗,可接受时间窗,可接受时间窗\n"
    site = read(header + "0,0,0,0,5:30,17:00,,\n1,3,4,1,7:00,8:00,6:30,8:30\n").customers[0]
    assert (site.earliest, site.opens, site.closes, site.latest) == (390, 420, 480, 510)


MATRIX = [["", "b", "D", "a"], ["a", 1, 2, 0], ["b", 0, 3, 4], ["D", 5, 0, 6]]


def test_a_matrix_is_matched_by_id_with_row_as_from(tmp_path):
    (tmp_path / "stops.csv").write_text("id,demand\nD,0\na,1\nb,1\n")
    (tmp_path / "times.csv").write_text(lines(MATRIX, ";"))
    instance = read_instance(
        tmp_path / "stops.csv", capacity=5, time_matrix=str(tmp_path / "times.csv")
    )
    assert instance.travel_time.tolist() == [[0, 6, 5], [2, 0, 1], [3, 4, 0]]


def test_a_hole_in_a_matrix_is_named():
    stops = [line.split(",") for line in SHOPS.splitlines()]
    holed = [MATRIX[0], ["a", 1, None, 0], *MATRIX[2:]]
    with pytest.raises(InputError, match=r"from a to D \(row 2, column 3\)"):
        read(xlsx(stops=stops, times=holed), time_matrix="times")


def test_an_order_above_the_capacity_is_split():
    visits = read(SHOPS, capacity=2, split=True).customers
    assert [(one.id, one.demand) for one in visits] == [
        ("a/1", 2),
        ("a/2", 2),
        ("b/1", 2),
        ("b/2", 2),
        ("b/3", 1),
    ]


def far_cell():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = 1, 1
    book.save(file)
    return file.getvalue()


def swollen():
    with zipfile.ZipFile(
        file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(101 * 2**20))
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: "x,y,demand\n0,0,0\n" + "1,1,1\n" * 5001, "limit of 5,000 customers"),
        (lambda: b"1" * (50 * 2**20 + 1), "limit of 50 MB"),
        (lambda: "[" * 40 + "]" * 40, "limit of 32 levels"),
        (lambda: "[" * 100_000, "limit of 32 levels"),
        (lambda: "<a>" * 40, "limit of 32 levels"),
        (lambda: '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        (lambda: "NAME: a\nDIMENSION: 90000\nEDGE_WEIGHT_SECTION\n1", "limit of 5,000 customers"),
        (lambda: "NAME: a\nTYPE: vrptw\nCLIENTS:\nc1 1 2", "like VRPLIB but is not.*formats read"),
        (far_cell, "limit of 5,000 customers"),
        (swollen, "limit of 100 MB"),
    ],
)
def test_limits_and_look_alikes(make, message):
    with pytest.raises(InputError, match=message):
        read(make())
