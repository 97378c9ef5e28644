"""One instance, saved in the many forms that people have."""

import datetime
import io
import json

import openpyxl
import xlwt
from odf import opendocument, table, text

HEADERS = {
    "en": "Customer ID|X coord|Y coord|Demand (kg)|READY_TIME|dueDate|Service time [min]",
    "ja": "顧客番号|X座標|Y座標|需要量|開始時刻|終了時刻|作業時間（分）",  # noqa: RUF001
    "zh": "客户编号|横坐标|纵坐标|需求量|最早时间|最晚时间|服务时间",
    "es": "Código|Coordenada X|Coordenada Y|Demanda|Hora de inicio|Hora de fin|Tiempo de servicio",
    "pt": "Número|X|Y|Quantidade|Início|Fim|Tempo de serviço",
    "fr": "N°|Abscisse|Ordonnée|Quantité|Heure de début|Heure de fin|Durée de service",
    "de": "Kundennummer|X-Koordinate|Y-Koordinate|Bedarf|Frühestens|Spätestens|Servicezeit",
}
ENGLISH = HEADERS["en"].split("|")


def rows_of(instance):
    figures = ((s.id, s.x, s.y, s.demand, s.opens, s.closes, s.service) for s in instance.sites)
    return [[int(value) for value in row] for row in figures]


def lines(rows, delimiter=",", cell=str):
    return "\n".join(delimiter.join(map(cell, row)) for row in rows) + "\n"


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


def with_times(rows, convert):
    return [[*row[:4], convert(row[4]), convert(row[5]), row[6]] for row in rows]


def xlsx(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def xls(rows):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("stops")
    for number, row in enumerate(rows):
        for place, cell in enumerate(row):
            sheet.write(number, place, cell)
    book.save(file)
    return file.getvalue()


def ods(rows):
    document, sheet, file = (
        opendocument.OpenDocumentSpreadsheet(),
        table.Table(name="s"),
        io.BytesIO(),
    )
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            kind = (
                {"valuetype": "float", "value": value}
                if isinstance(value, int)
                else {"valuetype": "string"}
            )
            line.addElement(cell := table.TableCell(**kind))
            cell.addElement(text.P(text=str(value)))
    document.spreadsheet.addElement(sheet)
    document.write(file)
    return file.getvalue()


def vrplib(rows, weights="EDGE_WEIGHT_TYPE : EUC_2D\n"):
    def section(name, *places):
        return f"{name}_SECTION\n" + lines(
            [[row[0] + 1, *(row[p] for p in places)] for row in rows], " "
        )

    return (
        f"NAME : mine\nTYPE : VRPTW\nDIMENSION : {len(rows)}\nCAPACITY : 200\n{weights}"
        + section("NODE_COORD", 1, 2)
        + section("DEMAND", 3)
        + section("TIME_WINDOW", 4, 5)
        + section("SERVICE_TIME", 6)
        + "DEPOT_SECTION\n1\n-1\nEOF\n"
    )


def vrprep(rows):
    nodes = "".join(
        f'<node id="{i}" type="{min(i, 1)}"><cx>{x}.0</cx><cy>{y}.0</cy></node>'
        for i, x, y, *_ in rows
    )
    requests = "".join(
        f'<request id="{i}" node="{i}"><tw><start>{a}</start><end>{b}</end></tw>'
        f"<quantity>{demand}</quantity><service_time>{service}</service_time></request>"
        for i, _, _, demand, a, b, service in rows[1:]
    )
    return (
        f'<?xml version="1.0"?>\n<instance><network><nodes>{nodes}</nodes><euclidean/></network>'
        '<fleet><vehicle_profile type="0" number="25"><departure_node>0</departure_node>'
        f"<capacity>200</capacity><max_travel_time>{rows[0][5]}</max_travel_time>"
        f"</vehicle_profile></fleet><requests>{requests}</requests></instance>"
    )


def every_form(instance):
    rows = rows_of(instance)
    headed = [ENGLISH, *rows]
    keys = ("id", "x", "y", "demand", "ready_time", "due_time", "service_time")
    records = [dict(zip(keys, row, strict=True)) for row in rows]
    nested = {
        f"c{i}": {"location": {"x": x, "y": y}, "demand": d, "timeWindow": [a, b], "service": s}
        for i, x, y, d, a, b, s in rows
    }
    total = ["Total", "", "", sum(row[3] for row in rows)]
    untidy = [["Round of 3 May"], [], [*ENGLISH, "Remark"], *rows[:3], [], *rows[3:], [], total]
    one_cell = [[*row[:4], f"{clock(row[4])}-{clock(row[5])}", row[6]] for row in rows]
    times = with_times(rows, lambda m: datetime.time(m // 60, m % 60))
    matrix = "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {}\nEDGE_WEIGHT_SECTION\n{}"
    travel = instance.travel_time.tolist()
    texts = {
        "bare columns": lines(rows, "   "),
        "tabs, decimals, depot 1": lines([[r[0] + 1, *r[1:]] for r in rows], "\t", "{:.2f}".format),
        "vehicle numbers only": "25 200\n" + lines(rows, " "),
        "solomon header": "CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME\n"
        + lines(rows, " "),
        "tsv": lines(headed, "\t"),
        "quoted": lines(headed, ",", '"{}"'.format),
        "decimal commas": "sep=;\n" + lines([ENGLISH], ";") + lines(rows, ";", "{},00".format),
        "untidy": lines(untidy),
        "depot last": lines([ENGLISH, *rows[1:], rows[0]]),
        "columns reversed": lines([row[::-1] for row in headed]),
        "clock": lines([ENGLISH, *with_times(rows, clock)]),
        "am and pm": lines(
            [ENGLISH, *with_times(rows, lambda m: f"{(m // 60 - 1) % 12 + 1}:{m % 60:02} AM")]
        ),
        "window in one cell": lines([[*ENGLISH[:4], "Time window", ENGLISH[6]], *one_cell], ";"),
        "vrplib": vrplib(rows),
        "vrplib, full matrix": vrplib(rows, matrix.format("FULL_MATRIX", lines(travel, " "))),
        "vrplib, triangle": vrplib(
            rows, matrix.format("LOWER_ROW", lines([r[:i] for i, r in enumerate(travel)], " "))
        ),
        "vrp-rep": vrprep(rows),
        "json list": json.dumps(records),
        "json, depot apart": json.dumps({"depot": records[0], "customers": records[1:]}),
        "json map": json.dumps(nested),
        "json by column": json.dumps({key: [one[key] for one in records] for key in keys}),
    }
    forms = {name: content.encode() for name, content in texts.items()}
    encodings = {"en": "utf-16", "ja": "cp932", "zh": "gbk", "es": "utf-8-sig"}
    for language, header in HEADERS.items():
        encoding = encodings.get(language, "cp1252")
        forms[f"{language}, {encoding}"] = lines([header.split("|"), *rows]).encode(encoding)
    return forms | {
        "xlsx": xlsx(about=[["Read me"]], stops=untidy),
        "xlsx times": xlsx(stops=[ENGLISH, *times]),
        "xls": xls(headed),
        "ods": ods(headed),
    }
