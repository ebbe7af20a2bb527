"""Runs the commands of a page of the manual, a section at a time."""
import os
import pty
import re
import subprocess

from test_docs import examples_in, pattern
from trill_lab.system import ROOT


class Guide:
    def __init__(self, page, variables):
        """`variables` replace those that the page sets before its first section, which would name the real system."""
        introduction, *sections = re.split(r"^## ", (ROOT / "docs" / page).read_text(), flags=re.MULTILINE)
        self._sections = {section.partition("\n")[0]: examples_in(section) for section in sections}
        self._variables = variables
        assert set(re.findall(r"(\w+)=", examples_in(introduction)[0][0])) <= variables.keys()

    def script(self, heading):
        return "".join(script for script, _ in self._sections[heading])

    def run(self, heading, folder, before="", replace=None, **variables):
        """Runs the section in one shell, on a terminal that answers yes. The output must be what the page shows."""
        script = before + self.script(heading)
        for old, new in (replace or {}).items():
            assert old in script
            script = script.replace(old, new)
        environment = {name: value for name, value in os.environ.items() if not name.startswith("ONOS_")}
        environment |= {name: str(value) for name, value in (self._variables | variables).items()}
        keyboard, terminal = pty.openpty()
        try:
            os.write(keyboard, b"y\n")
            done = subprocess.run(["bash", "-eu", "-o", "pipefail", "-c", script], cwd=folder, env=environment,
                                  stdin=terminal, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                                  timeout=300)
        finally:
            os.close(keyboard)
            os.close(terminal)
        assert done.returncode == 0, f"{heading}:\n{done.stdout}"
        for _, expected in self._sections[heading]:
            assert re.search(pattern(expected), done.stdout, re.DOTALL), f"{heading}:\n{done.stdout}"
