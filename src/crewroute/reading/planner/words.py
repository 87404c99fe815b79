"""What the words of a heading mean, in English and Portuguese, however they are joined."""

import re
from functools import lru_cache

from crewroute.files.tables.columns import SECONDS_IN, parted_words

#: By what they measure: each unit's spellings, its symbol first, and its size.
UNITS: dict[str, dict[str, float]] = {
    "weight": {"kg kgs kilo kilogram quilo": 1, "t ton tonne tonelada": 1000, "g gram grama": 0.001}
    | {"lb lbs pound": 0.45359237},
    "volume": {"m³ m3 cbm": 1, "l lt litre liter litro": 0.001, "hl hectolitro": 0.1}
    | {"ft³ ft3 cuft": 0.028316846592},
    "pallets": {"pallets pallet palete plt": 1},
    "cases": {"cases case box boxes crate carton caixa cx fardo engradado": 1},
}
#: By meaning. A plural in -s need not be listed.
_SPELLINGS = {
    "id": "id no nr nro num number numero code cod codigo cd ref reference key identifier",
    "name": "name nome razao fantasia label title",
    "who": "customer cust client cliente cli shop store loja stop parada pdv outlet site location "
    "loc local ponto point place account consignee destinatario recipient node visit visita",
    "order": "order ord pedido shipment invoice nota nf job task consignment",
    "drop": "delivery deliver deliv entrega drop dropoff dest destination destino shipto "
    "receiving receive recebimento recebe",
    "address": "address addr endereco street rua logradouro",
    "depot": "depot deposito warehouse hub base garage garagem armazem",
    "type": "type tipo kind role category categoria model modelo",
    "lat": "lat latitude",
    "lon": "lon lng long longitude",
    "x": "x easting",
    "y": "y northing",
    "point": "coord coordinate coordenada gps geo pos position geolocation localizacao",
    "load": "demand demanda load carga",
    "count": "qty quantity qt qtd qtde quant quantidade count units unidades un pieces pcs "
    "packages parcels items itens volumes",
    "weight": "weight wt wgt peso mass massa",
    "volume": "volume vol cube cubic cubagem",
    "net": "net liquido liq",
    "gross": "gross bruto",
    "pickup": "pickup collect collection coleta empties return returnable retorno devolucao "
    "vasilhame",
    "start": "start begin from open opening earliest early ready after inicio ini inicial abre "
    "abertura das notbefore desde departure saida",
    "end": "end finish to until till close closing latest late due deadline before fim final "
    "notafter termino ate fecha fechamento limite",
    "window": "window tw slot timeslot janela",
    "time": "time hora horario tempo datetime timestamp hh",
    "date": "date data dt",
    "span": f"duration dur duracao {' '.join(SECONDS_IN)}",
    "service": "service svc serv servico atendimento unload unloading descarga dwell handling "
    "permanencia",
    "setup": "setup park parking estacionamento estacionar manobra",
    "priority": "priority prio prioridade",
    "prize": "prize premio penalty penalidade multa",
    "release": "release liberacao",
    "territory": "territory territorio",
    "zone": "zone zona region regiao sector setor district",
    "vehicle": "vehicle veh veiculo truck caminhao van fleet frota",
    "allowed": "allowed permitted eligible compatible permitido",
    "capacity": "capacity cap capacidade payload",
    "plate": "plate placa registration matricula",
    "max": "max maximum maximo maxima limit",
    "seats": "seat assento lugares",
    "person": "person people crew worker pessoa equipe tripulacao entregador",
    "shift": "shift jornada turno work working trabalho",
    "overtime": "overtime extra",
    "break": "break lunch rest pausa almoco intervalo descanso refeicao",
    "trips": "trip viagem viagens",
    "reload": "reload reloading recarga recarregamento",
    "distance": "distance dist distancia km mi mile range autonomia quilometragem",
    "cost": "cost custo rate price preco valor value fee wage tarifa usd eur brl",
    "fixed": "fixed fixo daily diario diaria day dia",
    "per": "per por each unit unitario",
    # A record of the past, a statistic, or a fact about something else.
    "other": "actual real realizado created updated last previous avg average mean medio media eta "
    "phone telefone zip postal cep sku product produto item driver motorista route rota origin "
    "origem level nivel status year ano month mes week annual tare tara seller vendedor contract",
}
UNIT_OF = {
    word: (family, spellings.split()[0], size)
    for family, units in UNITS.items()
    for spellings, size in units.items()
    for word in spellings.split()
}
_MEANING = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_MEANING |= {word: family for word, (family, _, _) in UNIT_OF.items()}
_NEUTRAL = {"total", "tot", "is", "de", "do", "da"}
_TWO_WORDS = {"shipto", "pickup", "dropoff", "setup", "cuft", "notbefore", "notafter"}
_LONGEST_WORD = 30


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """`PESOBRUTO` and `tw2start` are parted, and `ship to` is joined."""
    found: list[str] = []
    for word in parted_words(heading):
        for piece in [word] if word in _MEANING else re.findall(r"\d+|\D+", word):
            if found and found[-1] + piece in _TWO_WORDS:
                found[-1] += piece
            else:
                found += _parted(piece) or [piece]
    return tuple(found)


@lru_cache(maxsize=4096)
def meanings(heading: str) -> frozenset[str]:
    found = [_MEANING.get(_known(word), "") for word in words(heading)]
    for position, word in enumerate(words(heading)[:-1]):
        # `from_time` is a window's end, and `time_to_customer` is not.
        if word in ("from", "to") and found[position + 1] not in ("time", "span", "date"):
            found[position] = "other"
    return frozenset(found) - {""}


def unit(heading: str) -> tuple[str, str, float] | None:
    """What a heading's unit of load measures, its symbol and its size."""
    return next(filter(None, (UNIT_OF.get(_known(w)) for w in reversed(words(heading)))), None)


def are_known(heading: str) -> bool:
    return all(map(_known, words(heading)))


def _known(word: str) -> str:
    """As it is listed, or blank."""
    singular = re.sub("ies$", "y", word).removesuffix("s") if len(word) > 3 else word
    return next((form for form in (word, singular) if form in _MEANING or form in _NEUTRAL), "")


@lru_cache(maxsize=4096)
def _parted(word: str) -> tuple[str, ...]:
    """The known words that make up all of `word`, if there are such."""
    if _known(word):
        return (word,)
    for cut in range(len(word) - 2, 1, -1) if len(word) <= _LONGEST_WORD else ():
        if _known(word[:cut]) and len(word) > 4 and (rest := _parted(word[cut:])):
            return word[:cut], *rest
    return ()
