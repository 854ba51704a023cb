"""The inferred facts that an answer relies on: all as data, and the most doubtful as lines."""

from collections import Counter
from typing import Any

from trainpath.engine import Proposal, format_time
from trainpath.engine.model.names import listed

_MOST_TOLD = 5


def reliance_data(result: Proposal) -> list[dict[str, Any]]:
    """List for --json every inferred fact that an answer needs, with its evidence."""
    timetable = result.base
    names = {train.id: train.name for train in (*timetable.trains, *result.trains)}
    return [
        {
            "kind": fact.kind,
            "place": fact.place,
            "time": format_time(fact.time_s),
            "trains": list(dict.fromkeys(names[moment.train] for moment in fact.moments)),
            "claim": fact.claim,
            "text": fact.text,
            "evidence": fact.evidence,
            "support": fact.support,
            "thin": fact.thin,
        }
        for fact in result.relies_on
    ]


def reliance_lines(result: Proposal) -> list[str]:
    """Tell people the most doubtful of those facts, and count the rest."""
    facts = result.relies_on
    if not facts:
        return []
    thin = any(fact.thin for fact in facts[:_MOST_TOLD])
    lines = ["", f"It relies on what was only inferred{' (! marks thin evidence)' * thin}:"]
    for fact in facts[:_MOST_TOLD]:
        lines += f"  {'!' if fact.thin else '-'} {fact.claim}: {fact.text}", f"    {fact.evidence}"
    if rest := facts[_MOST_TOLD:]:
        counts = Counter(fact.kind.replace("-", " ") for fact in rest).most_common()
        kinds = listed(f"{count} {kind}{'s' * (count > 1)}" for kind, count in counts)
        weak = sum(fact.thin for fact in rest)
        lines.append(f"  And {kinds}{f', {weak} on thin evidence' * bool(weak)}; --json lists all.")
    return lines
