"""The methods by name."""

from staffing._methods.auto import Auto
from staffing._methods.diffusion import Diffusion, SquareRoot
from staffing._methods.erlang import Erlang
from staffing._methods.infinite_server import InfiniteServer
from staffing._methods.method import Method
from staffing._methods.wang_luh import WangLuh
from staffing._model.errors import check_choice

METHODS: dict[str, Method] = {
    method.name: method
    for method in (Auto(), Erlang(), Diffusion(), SquareRoot(), InfiniteServer(), WangLuh())
}


def method_named(name: str) -> Method:
    check_choice("⟨method⟩", name, METHODS)
    return METHODS[name]
