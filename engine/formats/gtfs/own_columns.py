"""Columns for what GTFS cannot say, which we write and read. Other programs ignore them."""

# In routes.txt. Such a route's trips list every station on their way, with distances in metres.
CATEGORY = "trainpath_category"
# In trips.txt. GTFS has no negative times, so a train that starts before its service day is
# listed so many days earlier.
DAYS_EARLY = "trainpath_days_early"
# In stops.txt: 1 where the coordinates are not the station's own.
MADE_UP = "trainpath_made_up"
