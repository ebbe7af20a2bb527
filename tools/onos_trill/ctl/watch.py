"""The command watch, which prints the stream of changes and events."""
import itertools
import json
from argparse import Namespace

from ..client import Gone
from ..terminal import printable
from . import text
from .api import Api, Exit, Failure
from .output import complain


def watch(api: Api, options: Namespace) -> Exit:
    items = api.client.stream(options.since, lambda error: complain(f"{error}; trying again"))
    try:
        for item in itertools.islice(items, options.count):
            print(json.dumps(item) if options.json else printable(text.stream_item(dict(item))), flush=True)
    except Gone as error:
        raise Failure(Exit.REFUSED, f"{error}\nchanges were missed: read the campus again, and watch "
                                    "without --since") from None
    return Exit.OK
