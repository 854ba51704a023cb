"""Every table by its title."""

from trainpath.gui.features.editing.tables.line_sheets import (
    CORRIDORS,
    PAIR_HEADWAYS,
    SECTIONS,
    STATIONS,
)
from trainpath.gui.features.editing.tables.price_sheets import ALIGHTING, LOADS, PRICES, THRESHOLDS
from trainpath.gui.features.editing.tables.service_sheets import LINKS, RESTRICTIONS
from trainpath.gui.features.editing.tables.stock_sheets import CATEGORIES, STOCK

SHEETS = {
    sheet.title: sheet
    for sheet in (
        *(STATIONS, SECTIONS, PAIR_HEADWAYS, CORRIDORS, RESTRICTIONS),
        *(STOCK, CATEGORIES, LINKS),
        *(PRICES, LOADS, ALIGHTING, THRESHOLDS),
    )
}
