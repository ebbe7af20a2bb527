package org.onosproject.trill.dataplane.reconcile;

import java.util.List;
import java.util.Map;
import org.onosproject.net.meter.MeterId;
import org.onosproject.trill.dataplane.spi.Policer;

/** One switch's meters, as ONOS offers them on its master. Each call may block. */
public interface MeterTable {
    /** Ours, also those that another node or an earlier run made. */
    Map<Policer, MeterId> all();

    /** Makes as many of these as the switch has meters for. */
    Map<Policer, MeterId> add(List<Policer> policers);

    void remove(List<Policer> policers);
}
