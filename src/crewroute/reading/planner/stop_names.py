"""The names of a stop's columns, in English and Portuguese."""

import re
from collections.abc import Iterator

from crewroute.files.tables.columns import key_of
from crewroute.reading.planner import words
from crewroute.reading.planner.vocabulary import BY_WORDS, Match, Vocabulary

#: Where a table has names of two ranks, the first is the field and the other is the user's own
#: column; two of one rank are refused. So is a slip in typing one of these.
NAMES = {
    "id": "id | stop id, customer id, client id, location id, id cliente, id loja, id parada, "
    "identificador, cust no, customer no, "
    "customer number, customer code, codigo cliente, cod cliente | code, codigo, cod "
    "| stop, parada, ponto, pdv, node | customer, client, cliente | name, nome, customer name, "
    "nome cliente | location, local, store, loja | no, number, numero",
    "x": "x | x coord, coord x, x coordinate, coordenada x",
    "y": "y | y coord, coord y, y coordinate, coordenada y",
    "lat": "lat | latitude",
    "lon": "lon | lng, long, longitude",
    "demand": "demand | demanda | quantity, qty, quantidade, qtd, qtde, load, carga "
    "| weight, peso, volume, volumes, cases, boxes, crates, pallets, units, caixas, paletes, kg",
    "opens": "opens | open, opening, opening time, open time, opens at, ready, ready time, "
    "earliest, earliest time, earliest start, earliest arrival, window start, window open, "
    "time window start, start window, tw start, tw open, tw early, abre, abre as, abertura, "
    "hora abertura, horario abertura, inicio janela, janela inicio, abertura janela "
    "| start, start time, from, inicio, hora inicio, horario inicio, hora inicial, "
    "horario inicial, de, das",
    "closes": "closes | close, closing, closing time, close time, closes at, due, due date, "
    "due time, latest, latest time, latest start, latest arrival, window end, window close, "
    "time window end, end window, tw end, tw close, tw late, fecha, fecha as, fechamento, fecho, "
    "hora fechamento, horario fechamento, fim janela, janela fim, final janela, fechamento janela "
    "| end, end time, to, until, deadline, fim, termino, hora fim, horario fim, hora final, "
    "horario final, ate",
    "window": "window, time window, delivery window, janela, janela tempo, janela entrega, "
    "janela horario",
    "service": "service | service time, service duration, servico, tempo servico, atendimento, "
    "tempo atendimento, duracao servico, duracao atendimento "
    "| unloading, unloading time, unload time, stop time, duration, descarga, "
    "tempo descarga, tempo entrega, tempo parada, duracao",
    "capacity": "capacity | vehicle capacity, truck capacity, capacidade, capacidade veiculo",
}
#: A table may have had these for its own ends, so none is refused unless some of it can be read.
DAY_NAMES = {
    "pickup": "pickup | coleta",
    "setup": "setup | preparo, preparacao, tempo preparo, tempo preparacao",
    "priority": "priority | prioridade",
    "prize": "prize | premio",
    "vehicles": "vehicles | veiculos",
    "release": "release | liberacao",
    "territory": "territory | territorio",
    "parking": "parking | parking place, parking id, parking spot, parking point, park at, "
    "estacionamento, vaga, ponto estacionamento, local estacionamento",
    "depot": "depot | deposito",
    "lat_lon": "lat lon | lat long, lat lng",
}
_LOADS = "count weight volume pallets cases gross"
_TIMES = "window time span service date"
PATTERNS = {
    "id": "id who | id drop | name who, name drop | id order | id | name | who | order | address",
    "lat": "lat drop | lat + point address",
    "lon": "lon drop | lon + point address",
    "lat_lon": "lat lon | point | who + point",
    "x": "x + point",
    "y": "y + point",
    "demand": "load | weight gross | weight | weight net | count, pallets, cases | volume "
    f"+ {_LOADS}",
    "opens": f"start window | start + {_TIMES}",
    "closes": f"end window | end + {_TIMES}",
    "window": f"window | time, span, start, service, drop + start end shift {_TIMES}",
    "service": "service | span who, span drop + time span per",
    "pickup": f"pickup + load {_LOADS}",
    "setup": "setup + time span",
    "priority": "priority + other type",
    "prize": "prize + cost",
    "vehicles": "allowed vehicle + id type",
    "release": "release + time span date",
    "territory": "territory | zone + id name",
    "depot": "depot | type",
}
FIELDS = (*NAMES, *DAY_NAMES)
#: The fields that may have a number or a measure's name after them.
NUMBERED, MEASURED = ("service", "opens", "closes", "window"), ("demand", "pickup")

VOCABULARY = Vocabulary(NAMES | DAY_NAMES, PATTERNS, free="who order drop")


def field_of(heading: str) -> str | None:
    """Going by its whole name: one of `NAMES`, or `service_1`, `service_2`, …"""
    known = (m.field for m in matches(heading) if m.rank < BY_WORDS)
    return next((field for field in known if is_classic(field)), None)


def is_classic(field: str) -> bool:
    return field in NAMES or field.startswith("service_")


def matches(heading: str) -> Iterator[Match]:
    if numbered := re.fullmatch(r"(\D+?)(?:crew|equipe)?(\d{1,3})", key_of(heading)):
        field, rank = VOCABULARY.names.get(numbered[1], ("", 0))
        if field == "service":
            yield Match(f"service_{int(numbered[2])}", rank)
            return
    number = next((int(w) for w in words.words(heading) if w.isdecimal() and len(w) < 3), 1)
    for field, rank in VOCABULARY.matches(heading):
        is_further = number > 1 and field in NUMBERED and rank >= BY_WORDS
        if not (is_further and field == "service"):
            yield Match(f"{field}_{number}" if is_further else field, rank)


def is_field(name: str) -> bool:
    head, _, tail = name.partition("_")
    return (
        name in FIELDS
        or (head in NUMBERED and tail.isdecimal())
        or (head in MEASURED and tail > "")
    )
