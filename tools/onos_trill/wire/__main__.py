"""`python3 -m onos_trill.wire`, by which `attach` starts the agent wherever the package is installed."""
import sys

from .cli import main

sys.exit(main())
