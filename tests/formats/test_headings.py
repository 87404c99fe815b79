"""Which column is read as what, and what is said of the rest."""

import pytest

ROWS = "depot,-22.01,-47.89,,7:00,17:00,\nA,-22.02,-47.88,5,8:00,9:30,12\n"


def said(instance):
    return " ".join(instance.warnings)


@pytest.mark.parametrize(
    "header",
    [
        "CLIENT_NO,CLIENT_LATITUDE,CLIENT_LONGITUDE,SHIPMENT_WEIGHT_KG,SLOT_START,SLOT_END,DWELL_MIN",
        "shopId,geoLat,geoLng,orderQty,twStart,twEnd,serviceMins",
        "CODCLI,LATCLI,LONCLI,PESOBRUTO,HORAINI,HORAFIM,TEMPODESCARGA",
        "Nº da Loja,Lat. Entrega,Long. Entrega,Qtde Caixas,Recebe das,Recebe até,Atendimento",
        "Ship-to code,Drop lat,Drop long,Total pallets,Not before,Not after,Minutes per stop",
        "outlet_ref,point.lat,point.lon,size.units,TimeWindowStart1,TimeWindowEnd1,visit_duration",
    ],
)
def test_a_heading_is_known_by_its_words(read, header):
    clean = read("id,lat,lon,demand,opens,closes,service\n" + ROWS)
    instance = read(f"{header}\n{ROWS}")
    assert (instance.digest, instance.warnings) == (clean.digest, ())


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("weight_price", 3),
        ("weight class", "heavy"),
        ("actual_start_time", "8:00"),
        ("contract_start", 2019),
        ("delivery_start_date", "2026-03-02"),
        ("time_to_customer", 12),
        ("service_level", 2),
        ("pickup_latitude", -22.5),
        ("price", 5),
        ("vehicle", "van"),
        ("packing", "box"),
        ("region", "north"),
    ],
)
def test_a_heading_that_only_shares_a_word_passes_through(read, heading, cell):
    instance = read(f"id,x,y,{heading}\ndepot,0,0,\nA,3,4,{cell}")
    assert instance.digest == read("id,x,y\ndepot,0,0\nA,3,4").digest
    assert list(instance.display.columns) == [heading]


@pytest.mark.parametrize(
    ("headings", "demand", "unit", "warning"),
    [
        ("Peso Bruto (kg),Volume (m³)", 5, "kg", "Volume (m³) is not read"),
        ("volume,SHIPMENT_WEIGHT_LBS", 7, "lb", "volume is not read"),
        ("demand_kg,demand_m3", 5, "kg", "demand_m3 is not read"),
        ("net_weight,gross_weight", 7, "", ""),
        ("DeliveryQuantities,PickupQuantities", 5, "", ""),
    ],
)
def test_which_measure_is_the_load(read, headings, demand, unit, warning):
    instance = read(f"id,x,y,{headings}\ndepot,0,0,,\nA,3,4,5,7")
    assert (instance.demand[1], instance.display.load_unit) == (demand, unit)
    assert warning in said(instance)
    assert bool(warning) == bool(instance.warnings)


def test_a_column_can_be_settled(read, refused):
    text = "KUNNR,YLAT,YLON,BRGEW,ZT01,ZT02,ZT03\n" + ROWS
    fields = ("id", "lat", "lon", "demand", "opens", "closes", "service")
    column = dict(zip(fields, text.split("\n")[0].lower().split(","), strict=True))
    assert read(text, column=column).digest == read(",".join(fields) + "\n" + ROWS).digest
    assert "--column id=HEADING" in refused(text)
    assert "no column is named 'BRGW' (it has KUNNR" in refused(
        text, column=column | {"demand": "BRGW"}
    )
    assert "did you mean demand?" in refused(text, column=column | {"demnd": "BRGEW"})
    assert "as in demand=BRGEW" in refused(text, column="BRGEW")


def test_a_field_can_be_left_without_a_column(read):
    instance = read("x,y,demand,priority\n0,0,0,\n3,4,5,1", column=["id=", "priority="])
    assert (instance.ids, instance.is_classic) == (("1", "2"), True)


def test_seven_columns_of_numbers_are_not_solomons_unless_the_user_says_so(read, refused):
    text = "KUNNR,A,B,C,D,E,F\n0,1,1,0,0,90,0\n1,2,2,3,0,90,5\n"
    assert "--column" in refused(text)
    assert read(text, service="paper").demand[1] == 3


def test_the_id_is_the_column_that_tells_the_places_apart(read):
    rows = "depot,depot,0,0\n{},o1,1,1\n{},o2,{},1"
    assert read("shop_id,order_id,x,y\n" + rows.format("s", "s", 1)).ids == ("depot", "s")
    assert read("shop_id,order_id,x,y\n" + rows.format("s", "s", 2)).ids == ("depot", "o1", "o2")


def test_units_in_a_row_of_their_own_or_in_the_cells(read, refused):
    instance = read("id,x,y,weight,service\n,m,m,t,s\ndepot,0,0,,\nA,3,4,2,90\nB,1,1,500 kg,60")
    assert (instance.demand.tolist(), instance.service[0, 1]) == ([0, 2, 0.5], 1.5)
    assert instance.display.load_unit == "t"
    assert "'3 m3' is not in kg" in refused("id,x,y,demand\ndepot,0,0,\nA,3,4,2 kg\nB,1,1,3 m3")


def test_addresses_alone_are_told_what_they_need(refused):
    assert "it has addresses and no coordinates" in refused("Cliente,Endereço\nBar,Rua A 12")


@pytest.mark.parametrize(
    ("heading", "cell"), [("Coordenadas", "-22.02, -47.88"), ("lng/lat", "(-47,88; -22,02)")]
)
def test_both_coordinates_in_one_cell(read, heading, cell):
    depot = "-22.01 -47.89" if "C" in heading else "-47.89 -22.01"
    clean = read("id,lat,lon\ndepot,-22.01,-47.89\nA,-22.02,-47.88")
    assert read(f'id,{heading}\ndepot,{depot}\nA,"{cell}"').digest == clean.digest
