"""Whether a way on the map can be the one that a section's trains take."""

from trainpath.engine.formats.maps.graph import TrackGraph
from trainpath.engine.formats.maps.placing import NEAR_M, StationPlaces
from trainpath.engine.formats.maps.published import ROUNDING_S, ends_of, quickest_runs
from trainpath.engine.formats.maps.routing import MapRoute
from trainpath.engine.model import Section, Timetable, format_duration

# How many times the straight line a way may be: without question, past other stations, and at all.
USUAL_DETOUR, _LIKELY_DETOUR, _LONGEST_DETOUR, SLACK_M = 1.5, 2.5, 4.0, 500.0
_STATED_SHARE, _STATED_SLACK_M = 0.15, 300.0
# The share of a published time that running at the limits takes. Up to the second, it is likelier
# that the map's limits are out of date than that the way is wrong.
_WITH_TIME_TO_SPARE, _FAR_TOO_SLOW = 0.8, 2.0


class Doubts:
    def __init__(self, graph: TrackGraph, timetable: Timetable, places: StationPlaces) -> None:
        self._graph, self._network, self._places = graph, timetable.network, places
        self._quickest = quickest_runs(timetable)

    def longest_m(self, section: Section) -> float:
        longest_m = _LONGEST_DETOUR * self._places.straight_m(*ends_of(section)) + SLACK_M
        stated_m = 0 if "length_km" in section.inferred else 1000 * section.length_km
        return max(longest_m, USUAL_DETOUR * stated_m)

    def about(self, section: Section, route: MapRoute) -> str:
        """What shows that the trains do not take this route; empty if nothing does."""
        length_m, straight_m = route.length_m, self._places.straight_m(*ends_of(section))
        way = f"the way on the map is {length_m / 1000:.1f} km"
        if length_m < max(1.0, straight_m / 2):
            return "both lie beside the same piece of track"
        if (off_m := route.start.offset_m + route.end.offset_m) > max(NEAR_M, length_m / 2):
            return f"{way}, and its two stations together lie {off_m / 1000:.1f} km off it"
        if "length_km" not in section.inferred:
            stated_m = 1000 * section.length_km
            if abs(length_m - stated_m) <= _STATED_SHARE * stated_m + _STATED_SLACK_M:
                return ""
            if length_m > USUAL_DETOUR * straight_m or stated_m > length_m:
                return f"{way}, and the timetable states {section.length_km:.1f} km"
        if length_m <= USUAL_DETOUR * straight_m + SLACK_M:
            return ""
        # A train may pass stations on a winding line. A coach that cuts across is too quick for it.
        share = self.share_of_time(section, route)
        likely = 0 < share <= _WITH_TIME_TO_SPARE and length_m <= _LIKELY_DETOUR * straight_m
        passed = (
            station for station in self._places.along(route) if station not in ends_of(section)
        )
        if not likely and (station := next(passed, None)):
            name = self._network.place_name(station)
            return f"{way}, round by {name}, for {straight_m / 1000:.1f} km in a straight line"
        if share > _FAR_TOO_SLOW:
            return (
                f"{way}, too far for the published {format_duration(self._taken_s(section) or 0)}"
            )
        return ""

    def share_of_time(self, section: Section, route: MapRoute) -> float:
        """Of the published time, that running at the limits takes; 0 if none is published."""
        taken_s = self._taken_s(section)
        return 0.0 if taken_s is None else route.at_limits_s(self._graph) / (taken_s + ROUNDING_S)

    def _taken_s(self, section: Section) -> int | None:
        ends = ends_of(section)
        runs = filter(None, map(self._quickest.get, (ends, ends[::-1])))
        return min((run.taken_s for run in runs), default=None)
