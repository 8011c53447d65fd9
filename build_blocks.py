"""Builds the blocks that come with the package: python build_blocks.py [FOLDER].

They go into folders called `__blocks__`, below FOLDER as they would lie below this file. The build
hook runs this script. In an editable install, run it after a change to the engine or the tables.
"""

from __future__ import annotations

import pkgutil
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

ROOT = Path(__file__).resolve().parent
sys.path[:0] = map(str, (ROOT, ROOT / "runtime", ROOT / "generated"))

from ciflyc_runtime import _batch  # noqa: E402
from ciflyc_runtime._jit.building import blocks  # noqa: E402
from ciflyc_runtime._jit.running import host, keys, loop, search, store, sweep  # noqa: E402
from ciflyc_runtime._jit.running.blocks import CompiledWork, LoadedBlock, Recipe  # noqa: E402
from ciflyc_runtime._loop import Loop  # noqa: E402


def modules_in(package: str) -> Iterator[ModuleType]:
    for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
        yield import_module(module.name)


def all_work() -> Iterator[tuple[type[CompiledWork], Any, Sequence[Recipe]]]:
    """Sweeps are built for each width of vector that this processor can try."""
    for module in modules_in("ciflyc_primitives"):
        table = module._TABLE
        yield search.Compiled, table, next(search.Compiled.recipes(table))
        for sweeps in (table._batches.with_words, table._batches.with_vectors):
            for recipes in sweep.Compiled.recipes(sweeps):
                yield sweep.Compiled, sweeps, recipes
    for module in (_batch, *modules_in("ciflyc.causal")):
        for thing in vars(module).values():
            if isinstance(thing, Loop):
                yield loop.Compiled, thing, next(loop.Compiled.recipes(thing))


def main(folder: Path) -> None:
    def path_of(recipe: Recipe) -> str:
        places = store.places_of(recipe)
        assert places
        return str(folder / Path(places.shipped).relative_to(ROOT))

    def find(recipe: Recipe) -> LoadedBlock | None:
        block = store.read(path_of(recipe), recipe)
        return LoadedBlock(block) if block else None

    host.check()
    for work, owner, recipes in all_work():
        _, new = blocks.complete(work, owner, recipes, find)
        for recipe, block in new.items():
            blocks.write(path_of(recipe), store.as_file(block, keys.key_of(recipe)))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else ROOT)
