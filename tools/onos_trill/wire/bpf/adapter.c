/* The wire adapter: two programs on one trunk interface of an Open vSwitch. See docs/wire.md. */
#include "from_wire.h"
#include "to_wire.h"
