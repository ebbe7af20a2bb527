"""Writes YAML that reads back as the same values, here and in other programs."""
import re
from typing import Any

import yaml


class _Dumper(yaml.SafeDumper):  # type: ignore[misc]
    def represent_text(self, text: str) -> Any:
        """A letter that the terminal lacks is printed as an escape, which YAML reads only in double quotes."""
        return self.represent_scalar("tag:yaml.org,2002:str", text, None if text.isascii() else '"')

    def represent_fraction(self, value: float) -> Any:
        return self.represent_scalar("tag:yaml.org,2002:float", repr(value))

    def serialize(self, node: Any) -> None:
        """Each top-level key starts a line, so that more can be appended."""
        node.flow_style = False
        super().serialize(node)


_Dumper.add_representer(str, _Dumper.represent_text)
_Dumper.add_representer(float, _Dumper.represent_fraction)
# Text that matches these gets quotes, beside what YAML 1.1 would read as another type.
_Dumper.add_implicit_resolver("tag:yaml.org,2002:bool", re.compile("(?i:true|false)$"), None)
_Dumper.add_implicit_resolver("tag:yaml.org,2002:float", re.compile("[-+]?[0-9.]+([eE][-+]?[0-9]+)?$"), None)


def dump(value: dict[str, Any]) -> str:
    return str(yaml.dump(value, Dumper=_Dumper, allow_unicode=True, default_flow_style=None, width=120))
