"""Settings as the command line spells them."""

from staffing._model.errors import spelled


def flag_of(name: str) -> str:
    return "--" + name.removesuffix("_").replace("_", "-")


def as_flags(template: str) -> str:
    def spell(name: str, value: str | None) -> str:
        flag = "-o" if name == "output" else flag_of(name)
        return flag if value is None else f"{flag} {value}"

    return spelled(template, spell)
