"""What SAP, Dynamics, Odoo and frePPLe call tables and columns, and their names in German, French and Spanish.

A header that ends in `?` often means something else, so it gives way to any other for the same column.
"""

from core.plant import Column, Table

_PRODUCT = (
    "matnr, product variant, internal reference, default code, finished good, finished product, "
    "artikel, artikelnummer, materialnummer, produkt, produktnummer, erzeugnis, sachnummer, teilenummer, "
    "produit, code article, référence article, référence interne, numéro article, code produit, "
    "producto, artículo, código artículo, código producto, número material, referencia interna"
)
_UNIT = (
    "arbpl, production line, machine center, work ctr, costing resource?, "
    "maschine, anlage, linie, arbeitsplatz, ressource?, betriebsmittel, behälter, kessel, "
    "ligne, poste de travail, poste de charge, équipement, cuve, "
    "máquina, línea, equipo, recurso?, puesto de trabajo, centro de trabajo"
)
_QUANTITY = (
    "gamng, kwmeng, quantity to produce, product quantity, target quantity, total order quantity?, "
    "scheduled quantity, ordered sales quantity, remaining quantity?, outstanding quantity?, "
    "menge, auftragsmenge, bestellmenge, sollmenge, gesamtmenge?, offene menge, anzahl?, stückzahl, "
    "quantité, qté, quantité commandée, quantité à produire, quantité ordre, "
    "cantidad, ctd, cant, cantidad pedida, cantidad de pedido, cantidad a producir, cantidad de orden"
)
_FAMILIES = {"sku": _PRODUCT, "machine": _UNIT, "order quantity": _QUANTITY}
"""Headers for every column that already answers to the first word."""

_START = (
    "start time, valid from, beginn, anfang, von, ab, startdatum, startzeit, début, date de début, heure de début, "
)
_START += "de, du, inicio, fecha de inicio, hora de inicio, desde, hour from, work from, date from, first day"
_END = "finish, end time, till, through, valid to, ende, bis, enddatum, endzeit, fin, date de fin, heure de fin, "
_END += "à, au, fecha de fin, hora de fin, hasta, hour to, work to, date to, last day"
_NOTES = "bezeichnung?, beschreibung?, bemerkung, kommentar, désignation?, libellé?, commentaire, descripción?, notas"

_BY_COLUMN = {
    "start": _START,
    "end": _END,
    "notes": _NOTES,
    "step": "vornr, operation no, oper no, activity?, sequence?, seq?, vorgang, arbeitsgang, schritt, étape, paso, "
    "operación, secuencia?",
    "priority": "priorität, priorité, prioridad",
    "capacity": "kapazität, capacité, capacidad",
    "units.unit": "nom?, nombre?",
    "units.stage": "resource group, work center group, stufe, bereich, gruppe?, atelier, etapa, sección",
    "products.product": "code?, reference?, no?, nom?, nombre?, nummer?, référence?, referencia?, código?",
    "products.family": "familie, produktfamilie, produktgruppe, famille, familia",
    "products.opening_stock": "onhand, quantity on hand, bestand, lagerbestand, stock initial, existencias",
    "routes.time": "run time, operation time, machine time, default duration, manual duration, dauer, zeit, "
    "bearbeitungszeit, maschinenzeit, laufzeit, durée, temps, temps opératoire, duración, tiempo, tiempo de proceso, "
    "zykluszeit, taktzeit, takt time, takt, temps de cycle, tiempo de ciclo",
    "routes.rate": "leistung, durchsatz, geschwindigkeit, cadence, débit, vitesse, velocidad, cadencia",
    "routes.setup_time": "rüstzeit, rüsten, temps de réglage, temps de préparation, tiempo de preparación",
    "routes.min_quantity": "size minimum, minimum lot size, mindestlosgröße, lot minimum, lote mínimo",
    "routes.max_quantity": "size maximum, maximum lot size, maximale losgröße, lot maximum, lote máximo",
    "orders.order": "aufnr, vbeln, sales document, document no, prod order, manufacturing order, order reference, "
    "planned order, batch order, reference?, name?, no?, production?, so?, mo?, "
    "auftrag, auftragsnummer, fertigungsauftrag, kundenauftrag, prozessauftrag, verkaufsbeleg, referenz?, "
    "commande, numéro de commande, n° commande, ordre, ordre de fabrication, of?, référence?, "
    "pedido, número de pedido, orden, orden de fabricación, orden de producción, referencia?",
    "orders.due": "gltrp, basic finish date, basic fin date, requested delivery date, requested ship date, "
    "requested shipping date, confirmed ship date?, confirmed shipping date?, requested receipt date?, "
    "commitment date, date deadline, requirement date, shipment date?, delivery?, finish date?, end date?, "
    "ending date?, scheduled finish?, scheduled end?, "
    "liefertermin, lieferdatum, wunschlieferdatum, eckendtermin, fälligkeitsdatum, fällig, bedarfstermin, "
    "termin?, endtermin?, enddatum?, frist, "
    "échéance, date d'échéance, date de livraison, date limite, délai?, date de fin?, date de fin planifiée?, "
    "fecha de entrega, fecha límite, fecha de vencimiento, vencimiento, fecha fin extrema, fecha de fin?",
    "orders.release": "frühester start, freigabedatum, début au plus tôt, inicio más temprano",
    "orders.customer": "sold to party, customer account?, kunde, kundenname, auftraggeber, cliente",
    "changeovers.time": "changeover, setup, cleaning, wash, wash time, cip, cip time, dauer, zeit, rüstzeit, "
    "umrüstzeit, reinigungszeit, durée, temps, temps de changement, duración, tiempo, tiempo de cambio",
    "changeovers.cost": "kosten, rüstkosten, coût, coste, costo",
    "changeovers.from": "fromsetup, predecessor, vorgänger, précédent, anterior",
    "changeovers.to": "tosetup, successor, nachfolger, suivant, siguiente",
    "downtime.reason": "name?, holiday?, notes, grund, bezeichnung, beschreibung, feiertag?, motif, libellé, nom?, "
    "motivo, descripción, nombre?",
    "shifts.day": "days, weekdays, day of week, working days, tag, tage, wochentag, wochentage, jour, jours, "
    "jour de la semaine, día, días, día de la semana",
    "shifts.date": "datum, fecha",
    "ingredients.product": "material?, item?, finished product, produkt, erzeugnis, produit, producto",
    "ingredients.ingredient": "bom component, raw material, komponente, zutat, composant, ingrédient, componente",
    "ingredients.amount": "quantity, component quantity, menge, quantité, cantidad",
    "deliveries.arrives": "delivery date, expected arrival, expected receipt date, liefertermin, lieferdatum, "
    "date de livraison, fecha de entrega",
}

TABLE_NAMES = {
    "settings": "einstellungen, paramètres, ajustes, parámetros",
    "units": "workcenters, maschinen, anlagen, linien, arbeitsplätze, lignes, postes de travail, máquinas, líneas",
    "products": "material master, released products, artikel, produkte, materialien, produits, productos, artículos",
    "routes": "operations, arbeitspläne, arbeitsplan, gammes, rutas, hojas de ruta",
    "orders": "manufacturing orders, process orders, aufträge, kundenaufträge, fertigungsaufträge, commandes, "
    "ordres de fabrication, pedidos, órdenes, órdenes de fabricación",
    "changeovers": "setup rules, washes, washouts, cleaning, cleaning times, cip matrix, allergen matrix, rüstzeiten, "
    "rüstmatrix, umrüstzeiten, reinigungsmatrix, changements, nettoyages, cambios, limpiezas",
    "priorities": "prioritäten, priorités, prioridades",
    "ingredients": "bills of materials, stückliste, stücklisten, nomenclatures, lista de materiales",
    "deliveries": "lieferungen, wareneingänge, réceptions, recepciones",
    "downtime": "closures, closed days, time off, feiertage, betriebsferien, wartung, stillstände, jours fériés, "
    "arrêts, fermetures, festivos, paradas, mantenimiento",
    "shifts": "working times, calendar buckets, schichten, schichtplan, arbeitszeiten, horaires, turnos, horarios",
}

SIDES = {
    "from": frozenset({"from", "previous", "prev", "before", "von", "de", "desde"}),
    "to": frozenset({"to", "next", "after", "nach", "auf", "vers", "hasta", "hacia"}),
}
"""The words that make a header such as `from_sku` one side of a changeover or pipe."""

QUALIFIERS = frozenset(
    {"basic", "planned", "scheduled", "requested", "required", "promised", "total", "standard", "std", "open"}
    | {"the", "of", "de", "du", "d", "la", "del"}
)
"""Words that leave a header's meaning as it is."""

PER_PIECE_HEADERS = "duration per, stückzeit, einzelzeit, temps unitaire, tiempo unitario, unit time, piece time"
BASE_QUANTITY_HEADERS = (
    "base quantity, process quantity, basismenge, quantité de base, cantidad base, "
    "cavities, kavitäten, pieces per cycle, parts per cycle"
)
CYCLE_WORDS = frozenset({"cycle", "takt", "zykluszeit", "taktzeit", "ciclo"})
ORDER_LINE_HEADERS = (
    "line, line no, order line, item, item no, line item, position, pos, posnr, sales order item, "
    "sales document item, zeile, poste, ligne, línea, posición"
)
NOT_DUE_WORDS = (
    "start",
    "creat",
    "order",
    "enter",
    "chang",
    "updat",
    "modif",
    "releas",
    "document",
    "posting",
    "beginn",
    "angelegt",
    "erstell",
    "auftrag",
    "beleg",
    "debut",
    "cree",
    "commande",
    "inicio",
    "pedido",
)
"""Parts of the headers of dates that are no due dates."""


def headers_for(table: Table, column: Column) -> list[str]:
    lists = [more for word, more in _FAMILIES.items() if word in column.spellings]
    lists += (_BY_COLUMN.get(key, "") for key in (column.name, f"{table.name}.{column.name}"))
    return [header for headers in filter(None, lists) for header in headers.split(", ")]
