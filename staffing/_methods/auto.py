"""The default method: Erlang where that is exact, else the diffusion approximation."""

from staffing._methods.diffusion import Diffusion
from staffing._methods.erlang import Erlang
from staffing._methods.method import Method
from staffing._model.centre import Centre
from staffing._model.laws import Exponential
from staffing._model.system import Measures, System


class Auto(Method):
    name = "auto"

    def evaluate(self, system: System) -> Measures:
        exact = system.ca2 == 1 and isinstance(system.law, Exponential)
        return (Erlang() if exact else Diffusion()).evaluate(system)

    def describe(self, centre: Centre) -> str:
        return _chosen(centre).describe(centre)

    def ignored(self, centre: Centre) -> list[str]:
        return _chosen(centre).ignored(centre)

    def unanswerable(self, centre: Centre) -> dict[str, str]:
        return _chosen(centre).unanswerable(centre)


def _chosen(centre: Centre) -> Method:
    return Erlang() if centre.ca2 == 1 and isinstance(centre.service, Exponential) else Diffusion()
