"""Runs that are set aside in 'Measure a product': on their file's card, or by a dropped product file."""

from labkit.web.outcome import FileCard, Form, RunOnCard


def with_reasons(cards: list[FileCard], form: Form, stated: list[dict[str, str]]) -> list[dict[str, str]]:
    """The `set_aside` of the product file. What was done on a card stands in place of what a dropped one `stated`."""
    reasons = {entry["file"]: entry["reason"] for entry in stated}
    for card in cards:
        of_whole_file = reasons.pop(card.name, "")
        for run in card.runs:
            run.reason = form.get(run.key, reasons.pop(run.name, of_whole_file)).strip()
    on_cards = {run.name: run.reason for card in cards for run in card.runs if run.reason}
    return [{"file": file, "reason": reason} for file, reason in (reasons | on_cards).items()]


def offer(card: FileCard, names: list[str]) -> None:
    """A file that holds several runs names each FILE#NAME."""
    card.runs = [RunOnCard(name, f"aside.{card.id}{name.removeprefix(card.name)}") for name in names]
