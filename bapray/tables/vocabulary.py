"""The words of plant sheets in English, German, French and Spanish, by the concept that each stands for.

They are in lower case and without accents; `_` joins the words of a phrase. Plurals and German compounds
need no entry of their own. `meanings.py` says which concepts make which column.
"""

_WORDS = {
    # What a row is
    "name": "name label title nom nombre bezeichnung benennung libelle denominacion designation",
    "description": "description desc descr beschreibung descripcion",
    "id": "tag serial inventar inventarnummer id code ref reference key kennung kurzel repere "
    "codigo cod identifier",
    "number": "no nr num number nummer numero #",
    "order": "seq sequence order position pos index reihenfolge folge lfd ordre rang orden "
    "secuencia",
    "station": "machine_centre machine_center "
    "station stn sta workstation work_station work_center "
    "work_centre wc ws workplace arbeitsplatz arbeitsstation poste poste_de_travail puesto "
    "puesto_de_trabajo estacion estacion_de_trabajo centro_de_trabajo seccion node",
    "process": "unit_operation arbeitsvorgang teilprozess process processing proc operation op "
    "oper step stage task activity phase prozess arbeitsgang arbeitsschritt arbeitsfolge afo "
    "avo vorgang schritt stufe bearbeitung processus procede etape tache traitement proceso "
    "procesamiento operacion etapa paso fase tarea actividad",
    "machine": "machine mach mc equipment equip eqp asset resource server device instrument "
    "tool maschine anlage aggregat gerat betriebsmittel equipement ressource maquina maq equipo "
    "recurso",
    "machines": "servidores serveurs bays benches presses looms ovens robots testers printers "
    "lathes rigs booths chambers copies pressen webstuhle prufstande bancs metiers prensas "
    "telares bancos hornos fours machines mcs servers resources stations workstations assets "
    "instruments tools devices maschinen anlagen stationen arbeitsplatze gerate aggregate "
    "equipements postes ressources maquinas equipos estaciones puestos",
    "type": "type kind category class typ art kategorie categorie nature tipo categoria clase",
    "element": "element item object component objekt elemento komponente composant componente",
    "line": "line linie ligne linea",
    "count": "count cnt qty quantity amount n nb nbr nbre how_many anzahl anz menge quantite "
    "qte cantidad cant",
    "available": "available usable vorhanden verfugbare disponible",
    "parallel": "installe installee instalado parallel identical installed parallele identique "
    "paralelo paralela identica",
    # Times and rates
    "cycle_time": "smv sam temps_de_gamme te pitch_time floor_to_floor einzelzeit vorgabezeit "
    "ct cycle_time cycletime tc tcy taktzeit stuckzeit",
    "cycle": "cycle cyc zyklus ciclo",
    "takt": "takt tact",
    "time": "time t zeit temps tps tiempo",
    "duration": "duration length_of_time dauer duree duracion",
    "service": "baugruppe assemblage ensemble conjunto ensamble "
    "handling assembly montage montaje ensamblaje ejecucion fabrication fabricacion "
    "service machining work working touch job operatoire usinage mecanizado servicio trabajo "
    "travail arbeit fertigung",
    "run": "run running operating operational busy betrieb lauf marche fonctionnement "
    "funcionamiento",
    "rate": "rate ratio quote taux tasa indice",
    "speed": "rating durchlauf produktivitat productivite productividad caudal speed throughput "
    "pace cadence vitesse debit geschwindigkeit leistung durchsatz ausbringung ausstoss "
    "takt_rate taktrate taktzahl velocidad cadencia ritmo productivity",
    "production": "production prod produktion produccion",
    "frequency": "frequency freq haufigkeit frequence frecuencia",
    "lambda": "lambda \u03bb",
    "mu": "mu \u03bc",
    "mean": "mw ds mid mean average avg ave av typical expected \u00f8 mittel mittl mittlere "
    "mittlerer mittelwert durchschnitt durchschnittliche moyen moyenne moy medio media promedio "
    "prom",
    "sd": "spread scatter dispersion standard_abweichung desviacion_std ec_type ec_t sd stdev "
    "stddev std_dev st_dev std_deviation standard_deviation standard_dev deviation dev sigma "
    "\u03c3 \u00b1 standardabweichung std_abw stdabw stabw abweichung streuung ecart_type "
    "desviacion desviacion_estandar desviacion_tipica desv desv_est desv_tipica desv_std",
    "std": "std",
    "variance": "variance varianz varianza",
    "cv": "var_koeff coefficient_of_variance rsd relative_standard_deviation variabilite "
    "variabilidad variation variacion cv cov coefficient_of_variation coeff_of_variation "
    "coef_of_variation coeff_of_var variation_coefficient variability variationskoeffizient vk "
    "coefficient_de_variation coef_de_variation coeficiente_de_variacion coef_de_variacion "
    "coef_variacion coef_var coeff_var",
    "distribution": "distribution dist distr verteilung loi distribucion",
    "minimum": "minimum minimal minimo minima fastest shortest",
    "maximum": "up_to permitted zulassig autorise permitido max maximum maximal maximale maxi "
    "maximo maxima",
    "mode": "mode most_likely modal modus moda",
    "qualifier": "needed required mechanical mechanische mecanique mecanico operationnel "
    "operationnelle operativo intrinseque effektiv logged timed quoted spec normal sustained "
    "usual practical stopwatch allowed allowance realistic historical chronometre cronometrado "
    "gestoppt previsto prevu nette neto neta brut bruto brutto constructeur planned plan target "
    "actual ideal nominal measured observed design rated standard theoretical current today net "
    "gross real base best existing estimated technical tech demonstrated nameplate auto "
    "automatic soll ist nenn gemessen geplant vorgabe technische techn aktuell netto theorique "
    "reel reelle mesure cible nominale actuel actuelle technique teorico teorica medido "
    "objetivo estandar tecnica",
    "whole": "total combined overall effective gesamt totale global",
    "each": "each single individual jeweils einzel chaque unitaire cada unitario",
    # Stops
    "mtbf": "mtbf mttf mtbs mtba tbf tmef mcbf",
    "mttr": "mttr mdt ttr tmr tmpr tmdr",
    "failure": "stopp unplanned_stop unplanned ungeplant incident interruption interrupcion "
    "incidencia microstop microarret microparada unterbrechung atasco bourrage failure fail "
    "breakdown break_down stop stoppage fault jam outage event ausfall storung stor stillstand "
    "panne defaillance arret fallo falla averia parada paro",
    "repair": "restart restoration depanner intervention intervencion instandsetzen "
    "remise_en_marche remise_en_etat restablecimiento repair fix mend restore recover recovery "
    "clear reparatur instandsetzung entstor entstorung behebung reparation depannage "
    "remise_en_route reparacion reparar",
    "between": "between btw zwischen entre every alle",
    "interval": "interval abstand intervall intervalle intervalo",
    "uptime": "bon_fonctionnement buen_funcionamiento klarzeit uptime up_time "
    "temps_de_bon_fonctionnement",
    "downtime": "downtime down_time down ausfallzeit stillstandszeit storzeit temps_de_arret "
    "tiempo_de_parada tiempo_de_paro",
    "availability": "available_share nutzungsgrad availability avail verfugbarkeit verf verfugb "
    "disponibilite dispo disponibilidad disp",
    "unavailability": "unavailability nichtverfugbarkeit indisponibilite indisponibilidad",
    "reliability": "reliability zuverlassigkeit fiabilite fiabilidad confiabilidad",
    "oee": "oee efficiency gae wirkungsgrad trs efficacite eficiencia",
    "clock": "clock",
    "calendar": "calendar kalender calendaire calendario",
    # Room
    "buffer": "bufer decoupling entkopplung colchon buffer buf buff fifo accumulation "
    "accumulator accum puffer speicher zwischenlager tampon stock_intermediaire pulmon "
    "acumulacion acumulador almacen_intermedio stock_intermedio amortiguador",
    "stock": "held deck lane bank supermarket hold holding belt rollenbahn bahn strecke "
    "staustrecke vorrat reserve attente espera zwischenbestand stock inventory wip storage "
    "store queue waiting staging rack conveyor bestand lager warteschlange forderer forderband "
    "stau file_de_attente en_cours encours stockage convoyeur inventario almacen cola "
    "transportador cinta",
    "places": "stellflache puesto_de_espera ubicacion place slot space spot positions room "
    "platz platze stellplatz stellplatze emplacement plaza hueco espacio posiciones",
    "area": "area zone table section bereich tisch abschnitt zona mesa",
    "size": "fassung aufnahme cabida size capacity cap limit holds grosse kapazitat "
    "fassungsvermogen taille capacite contenance tamano capacidad limite",
    "length": "length lange longueur longitud",
    "before": "before in_front front ahead pre vor davor vorher avant devant antes delante",
    "after": "after behind post nach hinter danach dahinter apres derriere despues tras detras",
    "upstream": "feeding feed supply zulauf zufuhr vorgeschaltet alimentation alimentacion "
    "upstream input inbound infeed incoming entry inlet eingang vorgelagert einlauf amont "
    "entree entrada aguas_arriba",
    "downstream": "nachgeschaltet abfuhr downstream out outbound outfeed outgoing discharge "
    "exit outlet ausgang nachgelagert auslauf aval sortie salida aguas_abajo",
    "output": "output",
    "next": "next following successor nachfolger nachste nachster nachsten folgestation suivant "
    "suivante siguiente posterior",
    "previous": "previous prev preceding predecessor prior vorganger precedent precedente "
    "anterior previo",
    "route": "route routing goes_to ruta",
    "from": "from source von desde origen depuis",
    "to": "to feeds destination zu zum zur bis vers hacia hasta destino",
    # Quality
    "scrap": "spoil desechado discard discarded spoiled breakage bruch makulatur casse gache "
    "rotura descarte descartado rechazado rechazada rejete scrap scrapped reject rejected "
    "rejection defect defective nok nio waste spoilage fallout ausschuss rebut rejet rebute "
    "non_conforme dechet rechazo merma desperdicio chatarra defecto defectuosa desecho",
    "loss": "loss verlust perte perdida",
    "yield": "first_time_right rendement_premier_passage premier_coup primera_pasada "
    "erstausbeute yield fpy ftt ftq rft first_pass_yield first_time_yield first_time_through "
    "right_first_time first_pass pass ausbeute gutanteil",
    "rendement": "rendement rendimiento",
    "good": "conformite conformidad good ok gut io bon bonne conforme buena bueno",
    "quality": "quality qualitat qualite calidad",
    "rework": "retouch touch_up reprocess reprocessed redo nachgearbeitet nachbearbeitung "
    "reprise retouchee retrabajada reprocesada rework reworked nacharbeit retouche retrabajo "
    "reproceso",
    "share": "share fraction proportion probability prob anteil part_de fraccion proporcion",
    # Arrivals and money
    "arrival": "arrival ankunft arrivee llegada",
    "interarrival": "interarrival inter_arrival zwischenankunft",
    "cost": "value_each valeur_de_achat importe betrag montant budget cost price kosten preis "
    "cout prix coste costo precio",
    "investment": "beschaffung adquisicion replacement investment invest capex purchase "
    "acquisition capital investition anschaffung investissement achat inversion compra",
    "extra": "more another further add adding incremental marginal zusatz weiterer mehr ajoute "
    "anadido extra additional added new zusatzlich weitere supplementaire adicional",
    # The rest of a plant
    "changeover": "changeover change_over setup set_up rust rusten umrust changement reglage "
    "cambio preparacion umbau format_change product_change formatwechsel produktwechsel "
    "changement_de_serie changement_de_format cambio_de_formato cambio_de_serie",
    "lot_size": "losgrosse seriengrosse auftragsgrosse run_size taille_de_serie",
    "tool_change": "tool_change tool_changes tool_changing tool_replacement werkzeugwechsel "
    "changement_de_outil changement_outil cambio_de_herramienta cambio_herramienta",
    "tool_life": "tool_life standzeit standmenge vie_outil vie_de_outil vie_de_de_outil "
    "vida_de_herramienta vida_de_la_herramienta vida_util_herramienta",
    "operator": "operator worker staff people headcount crew mitarbeiter werker bediener "
    "operateur operario operador operatrice manning personnel personal person personne persona "
    "fte effectif team cuadrilla",
    "fitter": "fitter technician mechanic repairman repairmen repairer instandhalter schlosser "
    "mechaniker techniker technicien mecanicien depanneur maintenance_crew maintenance_team "
    "maintenance_staff equipe_de_maintenance equipo_de_mantenimiento repaired_by",
    "needs": "needs consumes bom components_needed components_required stuckliste nomenclature",
    "loop": "loop circulation circuit system umlauf boucle circuito circulacion",
    "rule": "rule policy regel regle regla",
    "transit": "transit transport travel transfer transporte conveying conveyance "
    "fahrzeit forderzeit trajet transfert convoyage traslado transito",
    "cavities": "cavity cavities kavitat kavitaten empreinte cavidad",
    "shift": "shift schicht equipe turno horaires horario shift_pattern shift_model schichtmodell",
    "other": "demand sales order_intake energy power labour labor wage lead bedarf nachfrage "
    "absatz energie lohn demande besoin ventes demanda ventas energia",
    # Units
    "per": "per / pro je par por",
    "parts": "seat verre lens orders wheel pail drum pack_unit bar brick block book brochure "
    "copy shirt door frame coil casting housing shaft capsule syringe ampoule pot tub sachet "
    "jug keg pair bogen beutel becher glas glaser platine leiterplatte exemplar paar feuille "
    "plaque panneau boite exemplaire paire pliego hoja placa tablero frasco tarro bolsa prenda "
    "ejemplar vial viale part pc pcs piece unit u ea workpiece product bottle can jar board "
    "panel pcb wafer sample tube pack bag pouch sheet tablet blister car vehicle body cup loaf "
    "loaves garment tire tyre module cell jobs items stk st stuck teil werkstuck einheit "
    "flasche dose pce unite bouteille flacon carte pieza pza pz pzs ud uds unid unidad botella "
    "lata envase",
    "cycles": "cycles operations strokes shots zyklen takte hube coups ciclos golpes",
    "container": "bundle pile cassette foup carton_box stapel gebinde tablar rolle lot_de "
    "caisson palets tarima pila cajon pallet tray bin box crate case carton tote cart trolley "
    "magazine basket carrier container stack skid dolly kanban batch lot load palette behalter "
    "klt kiste gitterbox wagen magazin korb trager werkstucktrager karton charge bac caisse "
    "plateau chariot panier conteneur pale palet caja bandeja carro contenedor cesta lote "
    "gaveta",
    "percent": "% pct perc percent percentage per_cent prozent pourcentage pourcent porcentaje",
    "permille": "\u2030 promille",
    "ppm": "ppm dppm",
    "thousand": "k thousand tsd tausend millier milliers mille mil miles",
    "million": "million mio millionen millones",
    "currency": "\u20ac $ \u00a3 \u00a5 eur euro usd dollar gbp chf mxn cad aud inr cny pln",
    "physical": "kg g ton tonne mm cm km ft feet meter metre metro liter litre ml l rpm kw kwh "
    "week wk month year woche monat jahr semaine mois annee semana mes ano",
    # Headings of groups, and words that join
    "heading": "figure statistic characteristic attribute property metric kpi indicator "
    "equipment_data eigenschaft angabe caracteristique caracteristica indicateur indicador "
    "concepto data parameter param value info general details maintenance performance layout "
    "daten wert kennzahl kenngrosse merkmal instandhaltung donnee valeur parametre dato valor "
    "parametro mantenimiento",
    "filler": "back while when takes take sent group gruppe groupe grupo one un une uno una ein "
    "eine einer eines einem its with about approximately env environ aprox con avec que se sur "
    "bei auf des a an the of in on at for by and or as is it this x approx de du la le les au "
    "en et pour el los las del al y para der die das dem den im am fur und mit ca",
}
CONCEPTS = {
    word.replace("_", " "): concept for concept, words in _WORDS.items() for word in words.split()
}
# Among the words for stock and containers, those that also tell how parts move.
CONVEYORS = frozenset(
    [
        "conveyor",
        "belt",
        "rollenbahn",
        "forderer",
        "forderband",
        "convoyeur",
        "transportador",
        "cinta",
    ]
)
LOTS, BATCHES = frozenset({"lot", "lote", "lotde"}), frozenset({"batch", "load", "charge"})
PALLETS = frozenset(
    [
        "pallet",
        "palette",
        "palet",
        "palets",
        "pale",
        "carrier",
        "werkstucktrager",
        "trager",
        "skid",
        "kanban",
    ]
)

# The labels of rows that are no station.
_SUMS = """total totals totale totales totaux subtotal sum summe zwischensumme gesamtsumme gesamt
insgesamt somme suma overall"""
_AVERAGES = """average avg mean median \u00f8 \u03c3 takt takttime taktzeit kundentakt linientakt mittelwert
durchschnitt moyenne promedio media"""
# A station may have such a name too, so the row must also stand apart, or repeat a figure.
_LINE_FACTS = """bottleneck slowest min max minimum maximum target demand customer line shift throughput
oee available engpass ziel soll linie goulot objectif demande ligne objetivo demanda cuello linea sous"""
SUMS, AVERAGES, LINE_FACTS = (frozenset(x.split()) for x in (_SUMS, _AVERAGES, _LINE_FACTS))
_REMARKS = """note notes remark remarks comment comments source bemerkung bemerkungen kommentar hinweis
remarque remarques commentaire commentaires observaciones nota notas comentarios"""
REMARKS = frozenset(_REMARKS.split())
