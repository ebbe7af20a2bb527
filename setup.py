"""Adds the compiled wire adapter to the package, if this machine can compile it. The rest is in pyproject.toml."""
import logging
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithAdapter(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        sys.path.insert(0, str(Path(__file__).resolve().with_name("tools")))
        from onos_trill.wire import WireError, object_file

        output = Path(self.build_lib, "onos_trill/wire/bpf", object_file.SHIPPED.name)
        # An earlier build may have left one from other sources.
        output.unlink(missing_ok=True)
        try:
            object_file.build(output)
        except WireError as error:
            logging.warning("trill-wire will have to compile its adapter when it attaches one: %s", error)


setup(cmdclass={"build_py": BuildWithAdapter})
