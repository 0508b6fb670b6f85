import pytest

from bapray.tables.cells import Cell
from bapray.tables.choices import Choices
from bapray.tables.headings import headings_of

HEADERS = {
    "cycle_time": """Cycle time [sec/pc]; Machine cycle (s); Seconds per board; Time per piece (min);
        Std minutes per 100; Hours per 1000 pcs; Avg. process time per unit, s; Unit time (s);
        Sec/part; Cycle, sec; Measured CT (s); Run time per part (min); Minutes / garment;
        Mean cycle (seconds); Time for 100 sheets (min); Standard time (min/100 pcs); SMV (min);
        Zykluszeit in s; Stückzeit (min/Stk); Zeit je Teil [s]; Bearbeitungsdauer (s); Sek./Stück;
        Minuten je 100 Stück; Temps unitaire (s); Temps opératoire (min); Durée par pièce (s);
        Tps cycle (s); Temps pour 100 pièces (min); Tiempo de ciclo (seg); Segundos por pieza;
        Tiempo por unidad (min); T. ciclo (s); Minutos por cada 100 piezas; Process time each (s);
        Cycle time per machine (s); Temps de gamme (min/100 p)""",
    "rate": """Speed (bpm); Rated speed (bottles/min); Output (pcs/h); Units per hour; UPH;
        Line speed (packs/min); Capacity (parts/hr); Throughput per machine [1/h]; Boards/hr;
        Running speed (sheets/hour); Nominal rate, cans per minute; Hourly output (pcs);
        Leistung (Stk/h); Stück pro Stunde; Sollleistung [Becher/min]; Stundenleistung (Stück);
        Cadence (pièces/h); Cadence nominale (coups/min); Débit (pots/min); Cadence horaire;
        Velocidad (botellas/min); Producción (uds/h); Piezas por hora; Ritmo (envases por minuto);
        Run rate (parts per hour per machine); Speed while running (units/min)""",
    "mtbf": """MTBF (hours); Mean time between stops (min); Avg run between jams (min);
        Time to failure [h]; Runs between breakdowns (h); Mean uptime (min); Hours between failures;
        Breakdown every (h); Mittlere Zeit zwischen Ausfällen (h); Störabstand [min];
        Mittlere Laufzeit zwischen Störungen (min); Temps moyen entre pannes (h);
        Temps moyen de bon fonctionnement (min); Tiempo medio entre fallos (h); MTBF (days of 24 h);
        Horas entre averías; MTBF in Std.; Mean operating time between failures (h)""",
    "mttr": """MTTR, min; Avg repair (min); Mean time to restore (h); Average stop length (s);
        Time to clear (s); Typical downtime per stop (min); Repair takes (min); Mean stop duration (min);
        Mittlere Reparaturdauer (min); Stördauer (s); Instandsetzungszeit [h]; Durée moyenne d'arrêt (min);
        Temps moyen de réparation (min); Durée de dépannage (min); Tiempo medio de reparación (min);
        Duración media de la avería (min); Minutes to fix; Avg stop (min); Jam clearing time (s)""",
    "availability": """Availability %; Technical availability; Avail. (%); Uptime (%); % uptime;
        Techn. Verfügbarkeit [%]; Anlagenverfügbarkeit; Taux de disponibilité; Disponibilidad técnica (%);
        Disponibilité opérationnelle (%); Disponibilidad mecánica; Mechanical availability""",
    "scrap": """Scrap %; Reject rate (ppm); Scrap allowance (%); Waste (%); % scrapped; Rejects per 1000;
        Ausschussquote; Ausschuss in %; Taux de rebut; Rebuts (%); % de rechazo; Merma (%);
        Spoilage %; Scrap fraction; Piezas desechadas (%); Parts scrapped (%)""",
    "yield": """Yield; FPY %; Good parts (%); Step yield (%); Gutteile (%); Gutteilquote; Ausbeute in %;
        Taux de conformité; Pièces bonnes (%); Piezas buenas (%); Pass rate""",
    "unavailability": """Downtime (%); Störanteil (%)""",
    "rework": """Rework %; Sent to rework (%); Nacharbeitsquote; Taux de retouche; Reproceso (%)""",
    "servers": """# machines; Machines available; Benches in parallel; No. of presses; Parallel units;
        Identical machines; Number of looms; Qty of machines; Machines installed; Parallel heads;
        Anzahl Maschinen; Maschinenanzahl; Parallele Anlagen; Anz. Masch.; Nb de machines;
        Nombre de postes; Postes en parallèle; N.º de máquinas; Equipos en paralelo; Cantidad de máquinas;
        Machines in group; Machines at this station; Nombre de machines identiques""",
    "buffer": """Buffer before (pcs); Infeed accumulation (bottles); Max WIP in front; Queue limit;
        Upstream buffer capacity; Input rack slots; Storage ahead of station (parts); Waiting places;
        Conveyor capacity before (boards); Pallet spaces before; Puffer davor (Stk); Pufferplätze vor Station;
        Eingangspuffer; Vorpuffer [Stück]; Stock amont (pièces); Capacité du tampon amont;
        Places en entrée; Pulmón previo (uds); Capacidad del buffer de entrada; Almacén anterior (piezas);
        Accumulation table upstream (jars); Buffer feeding this station; Room in front (parts)""",
    "buffer_after": """Buffer after; Outfeed conveyor (cases); FIFO lane after (units); Downstream WIP cap;
        Buffer to next station; Output buffer size; Puffer danach; Ausgangspuffer (Teile); Nachpuffer;
        Puffer nach der Station; Stock aval; Tampon après le poste; Pulmón posterior; Buffer de salida;
        Storage after step (panels); Buffer following (pcs); Puffer zur nächsten Station""",
    "parts_per_container": """Parts per pallet; Pcs/tray; Pallet size (pcs); Qty per bin; Stück je Palette;
        Teile pro Behälter; Pièces par bac; Uds. por palé; Boards per magazine; Stock de entrada Uds. por palé""",
    "sd": """Std dev (s); Cycle time SD (s); Sigma (s); Standardabw. [s]; Écart-type (s); Desv. típica (s);
        St. dev. of cycle (s); Streuung (s); Desviación estándar del ciclo (s)""",
    "cv": """CV; CV of cycle; Coeff. of variation; Cycle CV (%); Variationskoeffizient; Coef. de variation;
        Coef. variación; Var.-Koeff.""",
    "server_cost": """Machine price (k€); Cost of one more machine; Capex per machine ($); Invest je Maschine [T€];
        Prix d'une machine; Coste por máquina (miles de €); Anschaffungspreis; Maschinenpreis (€);
        Cost per extra machine; Precio del equipo (€); Investissement par machine (k€)""",
    "buffer_cost": """Cost per buffer slot ($); Cost of one more buffer space; Kosten je Pufferplatz (€);
        Coût par place du tampon; Coste por hueco del almacén previo (€); Buffer cost per part ($);
        Cost per pallet position""",
    "changeover": """Changeover time (min); C/O; Setup (min); Set-up time [s]; Setup time per lot (min);
        Rüstzeit (min); Umrüstdauer; Temps de réglage (min); Changement de série (min); Tiempo de cambio (min)""",
    "lot_size": """Lot size; Lot size (pcs); Parts per lot; Lot qty (pcs); Changeover every (parts); Losgröße (Stk);
        Losgroesse; Taille du lot; Tamaño del lote; Parts between changeovers""",
    "parts_per_cycle": """Parts per cycle; Cavities; Pcs/shot; Teile pro Hub; Nombre d'empreintes""",
    "batch": """Batch size; Batch; Parts per batch; Parts per load; Chargengröße; Batch qty""",
    "operators": """Operators; No. of operators; Operator; Crew; Headcount; Operators per shift; Operators required;
        Anzahl Werker; Bediener; Nombre d'opérateurs; Effectif; N.º de operarios""",
    "crew_size": """Crew size; Team size; Teamgröße; Taille de l'équipe""",
    "repair_crew": """Repair crew; Maintenance crew; Repaired by; Technicians; Instandhalter;
        Équipe de maintenance; Equipo de mantenimiento""",
    "transit": """Transport time (s); Conveyor time (s); Conveyor (s); Transit; Transfer time from previous (s);
        Transportzeit [s]; Förderzeit; Temps de convoyage (s); Tiempo de transporte (s)""",
    "transit_after": """Travel time to next station (s); Conveyor time after (s); Transportzeit danach""",
    "needs": """Needs; Components per assembly; Parts per assembly; Qty per assembly; BOM qty;
        Teile je Baugruppe; Composants par ensemble; Piezas por conjunto""",
    "tool_life": """Tool life (parts); Tool change every; Tool change interval (min); Parts between tool changes;
        Standmenge; Durée de vie de l'outil (pièces); Vida de la herramienta (piezas)""",
    "tool_change": """Tool change (min); Tool change duration (s); Werkzeugwechsel (min);
        Changement d'outil (min); Tiempo de cambio de herramienta (min)""",
    "shift": """Shift; Shifts per day; Shift pattern; Hours per day; Schichtmodell; Horaires; Turnos""",
    # Each has a word that would change the answer, or is about something else.
    None: """Changeovers per day; Cycle time variance; Speed (m/min); Downtime per week (min); Lot; Lot no.;
        Operator time (s); Hours per shift; Conveyor (m); Waiting time (min); Transfer batch; Batch no.;
        Scrap cost (€); Lead time (days); Available time (s); Batch size (kg); Repair cost; Setup scrap (%);
        Rework time (min); Cycle time incl. changeover (s); Demand (parts/h); Transport cost;
        Energy (kWh); Buffer length (m); Planned maintenance (h); Floor area (m2); Labour cost (€/h)""",
}


@pytest.mark.parametrize("meaning", HEADERS)
def test_a_header_is_read_by_its_meaning(meaning):
    titles = [title.strip() for title in HEADERS[meaning].split(";")]
    claims = {title: headings_of([[Cell(title, 0, 0)]], Choices())[0].claim for title in titles}
    read = {title: claim and claim.meaning for title, claim in claims.items()}
    assert {title: found for title, found in read.items() if found != meaning} == {}
